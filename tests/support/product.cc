#include "tests/support/product.h"

namespace sonoreel::test {

const char* const kProductFolder = SONOREEL_FOLDER;

}  // namespace sonoreel::test
