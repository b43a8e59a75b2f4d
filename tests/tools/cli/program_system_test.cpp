#include <gtest/gtest.h>

#include "tests/support/errors.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/temp_dir.hpp"
#include "tools/cli/command.hpp"

namespace flashcode::test {
namespace {

TEST(Program, EveryCommandHasHelpWithAnExample) {
  const std::string overview = run_flashcode({"--help"}).out;
  for (const Command& command : commands()) {
    EXPECT_TRUE(contains(overview, "\n  " + command.name + " "));
    const Outcome help = run_flashcode({command.name, "--help"});
    EXPECT_TRUE(help.ok()) << help;
    EXPECT_TRUE(
        contains(help.out.substr(help.out.find("\nExample:")), "flashcode " + command.name));
  }
}

TEST(Program, WrongUsageHasStatus2AndOnlyAMessage) {
  for (const char* words : {"", "nothing", "check", "check a b", "check a --nothing"}) {
    const Outcome outcome = shell(std::string("flashcode ") + words);
    EXPECT_EQ(outcome.status, 2) << words;
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(contains(outcome.err, "--help"));
  }
}

TEST(Program, OutputThatCannotBeWrittenIsAFailure) {
  for (const char* script : {"flashcode --version >/dev/full", "flashcode list >&-"}) {
    const Outcome outcome = shell(script);
    EXPECT_EQ(outcome.status, 1) << script;
    EXPECT_TRUE(contains(outcome.err, "cannot write standard output"));
  }
}

TEST(Program, ClosedStreamsDoNotLeadIntoAnImage) {
  const TempDir dir;
  const Outcome outcome = shell(
      "flashcode format a.img --size 2M <&- >&- 2>&- || true; flashcode check a.img", dir.path());
  EXPECT_TRUE(outcome.ok()) << outcome;
}

TEST(Program, NarrowerVectorsGiveTheSameResult) {
  const std::string replay =
      " flashcode replay zipf --size 1M --fidelity exact --laps 1 --format json";
  const Outcome widest = shell(replay);
  ASSERT_TRUE(widest.ok()) << widest;
  EXPECT_EQ(shell("FLASHCODE_VECTORS=avx2" + replay).out, widest.out);
  EXPECT_EQ(shell("FLASHCODE_VECTORS=none" + replay).out, widest.out);
  EXPECT_TRUE(contains(shell("FLASHCODE_VECTORS=sse" + replay).err, "choose avx2 or none"));
}

TEST(Program, MessagesCarryNoEscapeCodes) {
  const Outcome outcome = run_flashcode({"check", "no\033[2Jimage"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "no\\x1b[2Jimage"));
}

}  // namespace
}  // namespace flashcode::test
