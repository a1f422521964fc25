#include "tests/support/allocations.h"

#include <cstdlib>
#include <new>

thread_local int* sonoreel::test::allocations = nullptr;

// The sanitizers bring their own.
#ifndef __SANITIZE_ADDRESS__
void* operator new(std::size_t size) {
  if (int* counted = sonoreel::test::allocations) ++*counted;
  void* memory = std::malloc(size > 0 ? size : 1);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
#endif
