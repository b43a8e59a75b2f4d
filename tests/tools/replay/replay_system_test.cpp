#include <gtest/gtest.h>

#include "tests/support/mounts.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/shell.hpp"
#include "tests/support/temp_dir.hpp"

namespace flashcode::test {
namespace {

class ReplayCommands : public testing::Test {
 protected:
  /// The script's output. Whatever happens, the commands leave no temporary file.
  std::string output_of(const std::string& script) {
    const Outcome outcome =
        shell("mkdir tmp; export TMPDIR=$PWD/tmp\n" + script + "\nrmdir tmp", folder_.path());
    EXPECT_TRUE(outcome.ok()) << outcome;
    return outcome.out;
  }

 private:
  TempDir folder_;
};

TEST_F(ReplayCommands, ReplayAnswersForACompressedTraceWithNoOption) {
  EXPECT_EQ(output_of(R"(
    for i in $(seq 40); do echo "12816637200$((1000000 + i)),web,0,Write,$((i * i << 20)),6144,90"; done |
      gzip > web.csv.gz
    flashcode replay web.csv.gz --format json > out.json
    jq -c '.trace | [.format, .writes, .write_bytes]' out.json
    jq -c '[.runs[] | .ftl, .fidelity, .steady.erases_per_gib > 0]' out.json
    jq '[.runs[] | [.chip_cells, .size_bytes, .host.write_bytes]] | unique | length' out.json)"),
            "[\"msr\",40,245760]\n"
            "[\"page\",\"exact\",true,\"ilifc\",\"exact\",true,\"layered\",\"exact\",true]\n1\n");
}

TEST_F(ReplayCommands, CtrlCPrintsPartialFigures) {
  EXPECT_EQ(output_of(R"(
    mkfifo log
    flashcode replay uniform --size 4M --endurance 1000000 --laps 10000000 --format json > out.json 2> log &
    exec 3< log
    read -r estimate <&3
    kill -INT $!
    wait $! || echo "status $?"
    jq -c '[.runs[].partial]' out.json)"),
            "status 1\n[true,true,true]\n");
}

TEST_F(ReplayCommands, WrongOptionsAreRefusedBeforeTheCommandRuns) {
  EXPECT_EQ(output_of(R"(
    for wrong in '--laps 0' '--ftl nothing' '--laps 2 --until-worn-out' '--fidelity fast --cut-at 3' '--write-rate 5G' \
        '--output no/such' '--from no/such' '--keep .' '--record same --output ./same'; do
      flashcode run $wrong -- touch "$PWD/ran" || echo -n "$? "
    done
    test ! -e ran)"),
            "2 2 2 2 2 1 1 1 2 ");
}

TEST_F(ReplayCommands, RunMeasuresTheCommandAloneAndReplayGivesTheSame) {
  SKIP_WITHOUT_FUSE();
  EXPECT_EQ(output_of(R"(
    mkdir src
    head -c 400K /dev/urandom > src/in
    same='--ftl page,layered --laps 2 --format json'
    flashcode run --size 4M $same --from src --setup 'cp in big; cp in bigger' --keep kept \
      --record run.rec -- sh -c 'echo noise; head -c 100K big > out' > run.json
    flashcode replay run.rec $same > replay.json
    cmp <(jq .runs run.json) <(jq .runs replay.json)
    cmp kept/out <(head -c 100K src/in)
    jq '.trace.write_bytes | . >= 100 * 1024 and . < 200 * 1024' run.json
    grep -c '"bigger"' run.json || true
    grep -q '"out"' run.json)"),
            "true\n0\n");
}

TEST_F(ReplayCommands, AFailedCommandGetsItsFiguresMarkedAndItsFilesKept) {
  SKIP_WITHOUT_FUSE();
  EXPECT_EQ(output_of(R"(
    flashcode run --size 2M --ftl page --keep kept --output out.json -- sh -c 'echo why > log; exit 3' \
      2> err || echo "status $?"
    grep -o -m 1 'sh ended with status 3' err
    cat kept/log
    jq -c '[.partial, .trace.cut_short, .runs[0].lifetime.bytes > 0]' out.json
    flashcode run --size 2M -- no-such-program 2>&1 | grep -o 'cannot be started' || true)"),
            "status 1\nsh ended with status 3\nwhy\n[true,\"sh ended with status 3\",true]\n"
            "cannot be started\n");
}

TEST_F(ReplayCommands, AnInterruptEndsEvenAStubbornCommandWhoseWritesAreThenReplayed) {
  SKIP_WITHOUT_FUSE();
  EXPECT_EQ(output_of(R"(
    for stubborn in : 'trap "" TERM'; do
      flashcode run --size 2M --ftl page --output out.json -- \
        sh -c "$stubborn"'; echo a > a; kill -TERM $PPID; exec sleep 100' || echo -n "status $? "
      jq -c '[.partial, .trace.cut_short, .runs[0].lifetime.method]' out.json
    done | uniq -c | xargs)"),
            "2 status 1 [true,sh was interrupted,simulated]\n");
}

TEST_F(ReplayCommands, RunSaysWhatItCouldNotMeasure) {
  SKIP_WITHOUT_FUSE();
  EXPECT_EQ(output_of(R"(
    doubts() {
      flashcode run --size 2M --ftl page --laps 1 --format json -- sh -c "$1" | jq -c '[.partial] +
        [.warnings[] | scan("left sleep|wrote nothing to|outside the scratch|hides from FUSE")]'
    }
    doubts 'head -c 500K /dev/urandom > a; sync a'
    doubts 'echo a > a; sync -f a'
    doubts true
    doubts "echo a > a; sync a; (cd /; exec setsid sleep 60 >&- 2>&-) & echo \$! > $PWD/daemon"
    xargs kill < daemon
    doubts '(sleep 0.3; echo late > a; sync a) &')"),
            "[false]\n[false,\"hides from FUSE\"]\n[false,\"wrote nothing to\"]\n"
            "[true,\"left sleep\"]\n[false]\n");
}

TEST_F(ReplayCommands, RunNoticesWritesToAnotherDisk) {
  SKIP_WITHOUT_FUSE();
  // The build folder is on a disk, which a temporary one need not be.
  EXPECT_EQ(output_of("outside=$(mktemp -p " + shell_quote(build_dir()) + R"()
    flashcode run --size 2M --ftl page --laps 1 -- sh -c "echo a > a; head -c 1M /dev/zero > $outside" |
      grep -c 'The command wrote .*iB outside'
    rm "$outside")"),
            "1\n");
}

}  // namespace
}  // namespace flashcode::test
