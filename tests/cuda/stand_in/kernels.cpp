// Kernels' sources compiled for the host.

#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <map>

#include "stand_in.h"

namespace {

std::map<std::string, Kernel> kernels;

void replace_all(std::string& text, const std::string& old, const std::string& fresh) {
  for (size_t at = 0; (at = text.find(old, at)) != text.npos; at += fresh.size())
    text.replace(at, old.size(), fresh);
}

// The kernel with checked pointers, and a function that runs it.
std::string for_the_host(const Kernel& kernel) {
  std::string text = kernel.source, edit = setting("EDIT"), arguments;
  if (size_t arrow = edit.find("=>"); arrow != edit.npos)
    replace_all(text, edit.substr(0, arrow), edit.substr(arrow + 2));
  replace_all(text, "#include \"cuda_fp16.h\"", "");
  replace_all(text, "extern \"C\"", "static");
  replace_all(text, "float *", "Span ");
  for (size_t index = 0; index < kernel.is_pointer.size(); index++) {
    arguments +=
        std::string(index ? ", " : "") + (kernel.is_pointer[index] ? "*(Span*)" : "*(int*)");
    arguments += "arguments[" + std::to_string(index) + "]";
  }
  return text + "\nextern \"C\" bool run_" + kernel.name +
         "(void** arguments, unsigned blocks, unsigned threads) { EVERY_THREAD(" + kernel.name +
         "(" + arguments + ")) }\n";
}

// Processes that need the same kernels share one library.
void* build(const std::string& text) {
  std::string folder = setting("FOLDER");
  std::string library =
      folder + "/kernels/" + std::to_string(std::hash<std::string>()(text)) + ".so";
  if (access(library.c_str(), F_OK) != 0) {
    std::string draft = library + "." + std::to_string(getpid());
    std::ofstream(draft + ".cpp") << text;
    std::string command =
        "c++ -std=c++17 -shared -fPIC -fvisibility-inlines-hidden -nostdlib -include '" + folder +
        "/prelude.h' '" + draft + ".cpp' -lm -o '" + draft + "'";
    if (std::system(command.c_str()) != 0) return nullptr;
    std::rename(draft.c_str(), library.c_str());
    std::remove((draft + ".cpp").c_str());
  }
  return dlopen(library.c_str(), RTLD_NOW);
}

}  // namespace

Kernel* read_kernel(const std::string& ptx) {
  const std::string opening = "__global__ void ";
  size_t start = ptx.find(SOURCE_FOLLOWS), name = ptx.find(opening, start);
  if (name == ptx.npos) return nullptr;
  name += opening.size();
  size_t open = ptx.find('(', name), close = ptx.find(')', open);
  Kernel kernel{ptx.substr(name, open - name), ptx.substr(start), {false}, nullptr};
  for (char letter : ptx.substr(open, close - open)) {
    if (letter == '*') kernel.is_pointer.back() = true;
    if (letter == ',') kernel.is_pointer.push_back(false);
  }
  // luminal_cuda names a kernel by a hash of its source.
  return &kernels.emplace(kernel.name, kernel).first->second;
}

bool compile_kernels() {
  std::string text;
  for (auto& [name, kernel] : kernels)
    if (!kernel.run) text += for_the_host(kernel);
  void* library = build(text);
  if (!library) return false;
  for (auto& [name, kernel] : kernels)
    if (!kernel.run) kernel.run = decltype(kernel.run)(dlsym(library, ("run_" + name).c_str()));
  return true;
}
