// cuSOLVER's factorisations, by the plainest algorithms. They leave the forms that LAPACK defines.

#include <cmath>

#include "stand_in.h"

namespace solver {

enum Status { SUCCESS = 0, INVALID_VALUE = 3, EXECUTION_FAILED = 6 };
// The doubles of working memory that every call asks for.
const int WORK = 7;

// Checks what both factorisations are given, and clears `info`.
Status begin(void* handle, const Doubles& matrix, CUdeviceptr work, int size, CUdeviceptr info) {
  if (readiness()) return EXECUTION_FAILED;
  bool has_room = size >= WORK && allocation(work).size >= 2 * size && allocation(info).size > 0;
  if (!handle || !matrix.fits() || !has_room) return INVALID_VALUE;
  counts.factorisations++;
  *reinterpret_cast<int*>(allocation(info).data) = 0;
  return SUCCESS;
}

extern "C" {

Status cusolverDnCreate(void** handle) { return *handle = &counts, SUCCESS; }

Status cusolverDnDpotrf_bufferSize(void*, int, int, CUdeviceptr, int, int* size) {
  return *size = WORK, SUCCESS;
}
Status cusolverDnDgeqrf_bufferSize(void*, int, int, CUdeviceptr, int, int* size) {
  return *size = WORK, SUCCESS;
}

Status cusolverDnDpotrf(void* handle, int half, int n, CUdeviceptr address, int lda,
                        CUdeviceptr work, int size, CUdeviceptr info) {
  std::lock_guard guard(lock);
  Doubles a{allocation(address), n, n, lda};
  if (Status status = half ? INVALID_VALUE : begin(handle, a, work, size, info)) return status;
  for (long column = 0; column < n; column++) {
    for (long earlier = 0; earlier < column; earlier++)
      for (long row = column; row < n; row++)
        a.at(row, column) -= a.at(row, earlier) * a.at(column, earlier);
    double pivot = std::sqrt(a.at(column, column));
    if (!(pivot > 0)) return *reinterpret_cast<int*>(allocation(info).data) = column + 1, SUCCESS;
    for (long row = column; row < n; row++) a.at(row, column) /= pivot;
  }
  return SUCCESS;
}

Status cusolverDnDgeqrf(void* handle, int m, int n, CUdeviceptr address, int lda, CUdeviceptr tau,
                        CUdeviceptr work, int size, CUdeviceptr info) {
  std::lock_guard guard(lock);
  const long count = std::min(m, n);
  Doubles a{allocation(address), m, n, lda}, factors{allocation(tau), count, 1, count};
  if (Status status = factors.fits() ? begin(handle, a, work, size, info) : INVALID_VALUE)
    return status;
  for (long column = 0; column < count; column++) {
    double *x = &a.at(0, column), head = x[column], tail = 0, &factor = factors.at(column, 0);
    for (long row = column + 1; row < m; row++) tail += x[row] * x[row];
    factor = 0;
    if (tail == 0) continue;
    x[column] = -std::copysign(std::sqrt(head * head + tail), head);
    factor = (x[column] - head) / x[column];
    for (long row = column + 1; row < m; row++) x[row] /= head - x[column];
    for (long later = column + 1; later < n; later++) {
      double *y = &a.at(0, later), along = y[column];
      for (long row = column + 1; row < m; row++) along += x[row] * y[row];
      y[column] -= factor * along;
      for (long row = column + 1; row < m; row++) y[row] -= factor * along * x[row];
    }
  }
  return SUCCESS;
}
}

}  // namespace solver
