#include "ftl/verify/code_check.hpp"

#include <gtest/gtest.h>

#include "ftl/codes/registry.hpp"
#include "ftl/plugins/guard.hpp"
#include "ftl/spec.hpp"
#include "tests/ftl/plugins/faulty_code.hpp"
#include "tests/support/errors.hpp"

namespace flashcode {
namespace {

using test::contains;
using test::FaultyCode;

FaultyCode faulty(const std::string& parameters) {
  Spec spec("faulty:" + parameters);
  return {spec, 16};
}

TEST(CodeCheck, PassesEveryBuiltinCode) {
  for (const BuiltinCode& builtin : builtin_codes()) {
    Spec spec(builtin.name);
    const auto code = builtin.make(spec, 4).word;
    if (!code) continue;
    const CodeCheck check = check_code(*code, 1, 0.02);
    EXPECT_FALSE(check.failure) << builtin.name << run_code_case(*code, *check.failure).problem;
    EXPECT_GT(check.calls, 1000);
  }
}

TEST(CodeCheck, VisitsEveryStateOfASmallCode) {
  const CodeCheck check = check_code(faulty("fault=none"), 1, 0.02);
  EXPECT_FALSE(check.failure);
  EXPECT_TRUE(check.exhaustive);
  EXPECT_EQ(check.states, 16 * 16);
}

TEST(CodeCheck, FindsEachKindOfFaultInAShortestSequence) {
  struct Case {
    const char* fault;
    const char* problem;
    std::size_t steps;
  };
  for (const Case& wanted : {Case{"lower", "flip() lowered a cell: [15 0] became [0 0]", 16},
                             {"overflow", "above the top level", 16},
                             {"refuse-late", "returned false but changed", 16},
                             {"stall", "raised no cell", 16},
                             {"decode", "[5 0] decodes to 0, not 1", 5},
                             {"nonzero", "erased cells decode to 1", 1},
                             {"hidden-state", "two results", 1},
                             {"merge", "merge()", 1},
                             {"throw", "out of ideas", 16}}) {
    const FaultyCode code = faulty(std::string("fault=") + wanted.fault);
    const CodeCheck check = check_code(code, 1, 0.02);
    ASSERT_TRUE(check.failure) << wanted.fault;
    EXPECT_TRUE(contains(run_code_case(code, *check.failure).problem, wanted.problem));
    EXPECT_EQ(check.failure->steps.size(), wanted.steps) << wanted.fault;
  }
}

TEST(CodeCheck, ShrinksAFailureThatOnlyRandomSequencesReach) {
  const FaultyCode code = faulty("fault=lower:k=12");
  const CodeCheck check = check_code(code, 1, 0.02);
  ASSERT_TRUE(check.failure);
  EXPECT_EQ(check.failure->steps.size(), 16);
  const CodeCase replayed = parse_code_case(code_case_id(*check.failure, 16), code.shape());
  EXPECT_TRUE(contains(run_code_case(code, replayed).problem, "lowered a cell"));
}

TEST(CodeCheck, TriesLevelsThatNoWritesReach) {
  const FaultyCode code = faulty("fault=debris:n=3");
  const CodeCheck check = check_code(code, 1, 0.02);
  ASSERT_TRUE(check.failure);
  const CodeCase replayed = parse_code_case(code_case_id(*check.failure, 16), code.shape());
  EXPECT_EQ(replayed.debris.size(), 3);
  EXPECT_TRUE(contains(run_code_case(code, replayed).problem, "unused cell"));
}

TEST(CodeCheck, RefusesAnIdThatDoesNotFitTheCode) {
  for (const char* id : {"", "f0", "q8,f0", "q16,f2", "q16,w4", "q16,c1,f0", "q16,c1.16", "q16,"}) {
    EXPECT_ERROR(parse_code_case(id, {2, 2, 16}), UsageError, "is no id") << id;
  }
}

TEST(PluginGuard, NamesACodeThatThrowsOrBreaksTheRules) {
  for (const std::string fault : {"lower", "overflow", "refuse-late", "stall", "throw"}) {
    const auto code = guard_code(std::make_unique<FaultyCode>(faulty("fault=" + fault)), "mine");
    std::vector<Level> cells{15, 0};
    EXPECT_ERROR(code->flip(cells, 0), Error, "mine: ") << fault;
  }
}

TEST(PluginGuard, KeepsTheTypesThatCallersActOn) {
  const auto pass = [](auto thrown) { guarded("mine", [&] { throw decltype(thrown)(thrown); }); };
  EXPECT_ERROR(pass(PowerCut("cut")), PowerCut, "cut");
  EXPECT_ERROR(pass(DamageError("bad")), DamageError, "mine: bad");
  EXPECT_ERROR(pass(UsageError("odd")), UsageError, "mine: odd");
  EXPECT_ERROR(pass(ChipMisuse("fell")), Error, "mine broke a rule of the chip: fell");
  EXPECT_ERROR(pass(42), Error, "mine threw");
}

}  // namespace
}  // namespace flashcode
