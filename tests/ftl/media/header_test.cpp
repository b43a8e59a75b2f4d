#include "ftl/media/header.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace flashcode {
namespace {

TEST(Header, LastsAsLongAsItsModelSays) {
  constexpr int kSlots = 200;
  Random random(1);
  double writes = 0;
  for (int slot = 0; slot < kSlots; ++slot) {
    std::vector<std::byte> tiles(2 * 3 * kPlaneBytes);
    HeaderBits bits{};
    for (; random.fill(std::as_writable_bytes(std::span(bits))), write_parities(tiles, 3, bits);)
      ++writes;
  }
  const std::vector<double> survival = header_survival(2 * 7, 1000);
  EXPECT_NEAR(writes / kSlots, std::accumulate(survival.begin(), survival.end(), 0.0), 0.25);
}

}  // namespace
}  // namespace flashcode
