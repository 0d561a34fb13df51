// cuBLAS's products, by their definitions in the BLAS.

#include "stand_in.h"

namespace {

enum Status { SUCCESS = 0, INVALID_VALUE = 7, EXECUTION_FAILED = 13 };

// Stored column after column, `lead` entries apart, and read as its transpose if asked.
struct Matrix {
  Span span;
  bool is_transposed;
  long rows, columns, lead;

  bool fits() const {
    long height = is_transposed ? columns : rows, width = is_transposed ? rows : columns;
    return height > 0 && width > 0 && lead >= height && (width - 1) * lead + height <= span.size;
  }

  float& at(long row, long column) const {
    return span.data[is_transposed ? row * lead + column : column * lead + row];
  }
};

}  // namespace

extern "C" {

Status cublasCreate_v2(void** handle) {
  std::lock_guard guard(lock);
  *handle = &counts;
  counts.cublas_handles++;
  return SUCCESS;
}

Status cublasSetStream_v2(void* handle, CUstream) { return handle ? SUCCESS : INVALID_VALUE; }

Status cublasSgemm_v2(void* handle, int op_a, int op_b, int m, int n, int k, const float* alpha,
                      CUdeviceptr a, int lda, CUdeviceptr b, int ldb, const float* beta,
                      CUdeviceptr c, int ldc) {
  std::lock_guard guard(lock);
  if (readiness()) return EXECUTION_FAILED;
  Matrix left{allocation(a), op_a != 0, m, k, lda}, right{allocation(b), op_b != 0, k, n, ldb};
  Matrix result{allocation(c), false, m, n, ldc};
  if (!handle || !left.fits() || !right.fits() || !result.fits()) return INVALID_VALUE;
  counts.products++;
  for (long column = 0; column < n && !is_dry; column++) {
    for (long row = 0; row < m; row++) {
      float sum = 0, &entry = result.at(row, column);
      for (long inner = 0; inner < k; inner++) sum += left.at(row, inner) * right.at(inner, column);
      entry = *beta == 0 ? *alpha * sum : *alpha * sum + *beta * entry;
    }
  }
  return SUCCESS;
}

// Only the lower triangle, which is the half numbered 0.
Status cublasDsyrk_v2(void* handle, int half, int op, int n, int k, const double* alpha,
                      CUdeviceptr a, int lda, const double* beta, CUdeviceptr c, int ldc) {
  std::lock_guard guard(lock);
  if (readiness() || setting("HARDWARE") == "no-doubles") return EXECUTION_FAILED;
  Doubles factor{allocation(a), op ? k : n, op ? n : k, lda}, result{allocation(c), n, n, ldc};
  if (!handle || half != 0 || !factor.fits() || !result.fits()) return INVALID_VALUE;
  counts.double_products++;
  for (long column = 0; column < n; column++) {
    for (long row = column; row < n; row++) {
      double sum = 0, &entry = result.at(row, column);
      for (long inner = 0; inner < k; inner++)
        sum += op ? factor.at(inner, row) * factor.at(inner, column)
                  : factor.at(row, inner) * factor.at(column, inner);
      entry = *beta == 0 ? *alpha * sum : *alpha * sum + *beta * entry;
    }
  }
  return SUCCESS;
}
}
