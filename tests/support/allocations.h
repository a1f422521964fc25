#pragma once

namespace sonoreel::test {

// While this is set, the thread's calls of operator new are counted in it.
extern thread_local int* allocations;

}  // namespace sonoreel::test
