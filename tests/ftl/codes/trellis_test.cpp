#include "ftl/codes/trellis/trellis.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "ftl/analysis/analysis.hpp"
#include "ftl/codes/trellis/columns.hpp"
#include "ftl/codes/trellis/costs.hpp"
#include "ftl/spec.hpp"
#include "nandsim/cells/planes.hpp"
#include "nandsim/checksum.hpp"
#include "nandsim/random.hpp"
#include "nandsim/vector_targets.hpp"
#include "tests/support/errors.hpp"

namespace flashcode {
namespace {

using Bytes = std::vector<std::byte>;
using SectorBytes = std::array<std::byte, kSectorBytes>;

TrellisForm form_of(const std::string& parameters, unsigned q = 16) {
  Spec spec("trellis" + parameters);
  return trellis_form(spec, q);
}

Bytes random_levels(const SectorCode& code, unsigned low, unsigned high, Random& random) {
  Bytes cells(code.bytes());
  for (std::size_t cell = 0; cell < code.tiles() * kTileCells; ++cell)
    set_level(cells, code.planes(), cell, low + random.below(high - low + 1));
  return cells;
}

class TrellisKernelTest : public testing::Test {
 protected:
  void choose(const TrellisForm& form, unsigned q) {
    scalar = make_scalar_trellis(form, q);
    kernels.clear();
    for (const std::int64_t target : vector_targets()) {
      if (target == HWY_SCALAR || target == HWY_EMU128) continue;
      hwy::SetSupportedTargetsForTest(target);
      kernels.push_back(make_trellis(form, q));
    }
    hwy::SetSupportedTargetsForTest(0);
    kernels.push_back(make_trellis(form, q));
  }

  /// Writes a random sector with every version, and returns whether they could.
  bool encode_alike(Bytes& slot) {
    SectorBytes data{};
    SectorBytes read{};
    random.fill(data);
    Bytes expected(slot.size());
    const bool fits = scalar->encode(slot, data, expected);
    for (const auto& kernel : kernels) {
      Bytes unaligned(slot.size() + 1, std::byte{0x5a});
      const auto after = std::span(unaligned).subspan(1);
      EXPECT_EQ(kernel->encode(slot, data, after), fits);
      if (!fits) continue;
      EXPECT_TRUE(std::ranges::equal(after, expected));
      kernel->decode(after, read);
      EXPECT_TRUE(read == data);
    }
    if (!fits) return false;
    EXPECT_TRUE(weigh_raises(slot, expected, scalar->planes())) << "no cell may fall";
    slot = expected;
    return true;
  }

  Random random{1};
  std::unique_ptr<SectorCode> scalar;
  std::vector<std::unique_ptr<SectorCode>> kernels;
};

TEST_F(TrellisKernelTest, EqualsTheScalarVersionInEveryForm) {
  for (const TrellisDensity& density : kTrellisDensities) {
    for (unsigned height = kMinHeight; height <= kMaxHeight; ++height) {
      SCOPED_TRACE(std::string(density.cells) + " height " + std::to_string(height));
      choose(density.form(height), 16);
      Bytes slot = random_levels(*scalar, 0, 16 - (1U << density.shape.cell_digits), random);
      EXPECT_TRUE(encode_alike(slot));
    }
  }
}

TEST_F(TrellisKernelTest, EqualsTheScalarVersionToTheEndOfASlotsLife) {
  for (const auto& [cells, q] :
       {std::pair{"2", 2U}, {"2", 4U}, {"4/3", 4U}, {"1", 8U}, {"1/2", 16U}}) {
    SCOPED_TRACE(std::string(cells) + " q=" + std::to_string(q));
    choose(form_of(std::string(":cells=") + cells), q);
    Bytes slot(scalar->bytes());
    int writes = 0;
    while (encode_alike(slot)) ++writes;
    EXPECT_GE(writes, 2);
  }
}

// A few cells at the top among low ones make the sums stop, which is where versions could differ.
TEST_F(TrellisKernelTest, EqualsTheScalarVersionOnDebris) {
  choose(form_of(""), 16);
  std::vector<bool> fits;
  for (const auto& [low, high] : {std::pair{0U, 15U}, {9U, 14U}, {14U, 15U}, {15U, 15U}}) {
    Bytes slot = random_levels(*scalar, low, high, random);
    fits.push_back(encode_alike(slot));
  }
  EXPECT_EQ(fits, (std::vector{true, true, false, false}));
}

/// The default form, straight from its definition: lane 0, with the columns 23 and 35.
struct Definition {
  static constexpr std::size_t kSteps = 4 + 1024;
  static constexpr std::array kColumns{023U, 035U};

  static std::size_t cell(std::size_t step, unsigned column) {
    return ((step + 4) / 8 * 2 + column) * 256 + (step + 4) % 8;
  }
  static unsigned bit(const SectorBytes& data, std::size_t step) {
    return std::to_integer<unsigned>(data[(step - 4) / 8 * 32]) >> (step - 4) % 8 & 1;
  }

  /// Viterbi over all values of the register, with sums that are exact.
  static unsigned least_cost(const Bytes& cells, const SectorBytes& data, const CostTable& costs) {
    constexpr unsigned kNever = 1'000'000;
    std::vector<unsigned> sums(32, kNever);
    sums[0] = 0;
    for (std::size_t step = 0; step < kSteps; ++step) {
      for (unsigned column = 0; column < 2; ++column) {
        const unsigned level = level_at(cells, 4, cell(step, column));
        const std::vector<unsigned> last = sums;
        for (unsigned s = 0; s < 32; ++s)
          sums[s] =
              std::min(last[s] + costs[0][level], last[s ^ kColumns[column]] + costs[1][level]);
      }
      std::vector<unsigned> shifted(32, kNever);
      for (unsigned s = 0; s < 32; ++s) {
        if (step < 4 || s % 2 == bit(data, step))
          shifted[s / 2] = std::min(shifted[s / 2], sums[s]);
      }
      sums = shifted;
    }
    return std::ranges::min(sums);
  }
};

TEST(Trellis, WritesTheCheapestCellsThatDecodeAsDefined) {
  const auto code = make_trellis(form_of(""), 16);
  Random random(2);
  const Bytes before = random_levels(*code, 4, 11, random);
  const TrellisCosts all_costs(form_of(""), 16);
  const CostTable& costs = all_costs.for_slot(*code, before);
  SectorBytes data{};
  random.fill(data);
  Bytes after(before.size());
  ASSERT_TRUE(code->encode(before, data, after));

  unsigned paid = 0;
  unsigned state = 0;
  for (std::size_t step = 0; step < Definition::kSteps; ++step, state >>= 1) {
    for (unsigned column = 0; column < 2; ++column) {
      const std::size_t cell = Definition::cell(step, column);
      const unsigned odd = level_at(after, 4, cell) % 2;
      state ^= odd * Definition::kColumns[column];
      paid += costs[odd][level_at(before, 4, cell)];
    }
    ASSERT_TRUE(step < 4 || state % 2 == Definition::bit(data, step)) << step;
  }
  EXPECT_EQ(paid, Definition::least_cost(before, data, costs));

  Bytes again(before.size());
  ASSERT_TRUE(code->encode(after, data, again));
  EXPECT_TRUE(again == after) << "the same data costs nothing";
}

// Images depend on this figure, so it must never change.
TEST(Trellis, EveryFormDecodesAsItAlwaysHas) {
  std::uint64_t sum = 0;
  for (const TrellisDensity& density : kTrellisDensities) {
    for (unsigned height = kMinHeight; height <= kMaxHeight; ++height) {
      const auto code = make_trellis(density.form(height), 8);
      Bytes cells(code->bytes());
      Random(height).fill(cells);
      SectorBytes data{};
      code->decode(cells, data);
      sum = checksum(data, sum);
    }
  }
  EXPECT_EQ(sum, 8473666281174721991U);
}

TEST(Trellis, SlotsLastAsLongAsAnIndependentProbeFound) {
  struct Row {
    const char* parameters;
    unsigned q;
    double writes;
  };
  for (const auto& [parameters, q, writes] : {Row{"", 16, 93.9},
                                              {"", 8, 40.7},
                                              {"", 4, 14.2},
                                              {"", 2, 2.6},
                                              {":height=3", 16, 85.3},
                                              {":height=7", 16, 100.0},
                                              {":cells=3", 16, 164.8},
                                              {":cells=4", 16, 236.7},
                                              {":cells=4/3", 16, 40},
                                              {":cells=1", 16, 26}}) {
    const Simulation simulation{.erases = q == 2 ? 2000U : q == 4 ? 20U : 2U};
    const Analysis analysis = simulate(*make_trellis(form_of(parameters), q), simulation);
    EXPECT_GT(analysis.mean_rewrites, 0.97 * writes) << parameters << " q=" << q;
    EXPECT_LT(analysis.mean_rewrites, 1.4 * writes) << parameters << " q=" << q;
  }
}

TEST(Trellis, RefusesAFormThatDoesNotExistAndNamesThoseThatDo) {
  EXPECT_ERROR(form_of(":height=9"), UsageError, "from 3 to 8");
  EXPECT_ERROR(form_of(":cells=5"), UsageError, "1/2, 1, 4/3, 3/2, 2, 3, 4");
  EXPECT_ERROR(form_of(":cells=1", 2), UsageError, "with 2, choose 4/3");
  EXPECT_ERROR(form_of("", 6), UsageError, "q must be 2, 4, 8 or 16");
}

}  // namespace
}  // namespace flashcode
