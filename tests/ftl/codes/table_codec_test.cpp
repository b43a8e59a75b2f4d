#include "ftl/codes/table_codec.hpp"

#include <gtest/gtest.h>

#include <array>

#include "ftl/plugins/loader.hpp"
#include "nandsim/random.hpp"

namespace flashcode {
namespace {

TEST(TableCodec, EqualsTheScalarCodecUntilTheSlotIsSpentAndOnDebris) {
  Random random(1);
  for (const auto& [name, q] : {std::pair{"layered", 16U},
                                {"floating:n=5", 8U},
                                {"wom:k=3:n=3", 4U},
                                {"wom:k=10:n=10", 2U}}) {
    Spec spec(name);
    const auto code = make_code(spec, q).word;
    ASSERT_TRUE(fits_table(code->shape())) << name;
    const auto table = make_table_codec(code);
    const auto scalar = make_scalar_codec(code);
    std::vector<std::byte> cells(sector_tiles(code->shape()) * kPlaneBytes *
                                 static_cast<unsigned>(std::countr_zero(q)));
    std::vector<std::byte> next(cells.size());
    std::vector<std::byte> wanted(cells.size());
    std::array<std::byte, kSectorBytes> data{};
    std::array<std::byte, kSectorBytes> back{};
    for (random.fill(data); scalar->encode(cells, data, wanted); random.fill(data)) {
      ASSERT_TRUE(table->encode(cells, data, next) && next == wanted) << name;
      cells = next;
      table->decode(cells, back);
      ASSERT_TRUE(back == data) << name;
    }
    EXPECT_FALSE(table->encode(cells, data, next)) << name;
    random.fill(cells);
    table->decode(cells, back);
    scalar->decode(cells, data);
    EXPECT_TRUE(back == data) << name;
  }
}

}  // namespace
}  // namespace flashcode
