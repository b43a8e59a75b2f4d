#include "tools/replay/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ftl/core/layout.hpp"
#include "ftl/tiered/sizing.hpp"
#include "tools/charts/numbers.hpp"
#include "tools/report/conditions.hpp"
#include "tools/report/remarks.hpp"

namespace flashcode {
namespace {

using Warning = std::optional<std::string>;

double live_sectors(const Report& report) {
  return static_cast<double>(report.counters.ftl.live_sectors);
}

double free_slots(const Report& report) {
  return static_cast<double>(report.blocks.counted) * report.layout.slots_per_block -
         live_sectors(report);
}

std::string sectors_text(double sectors) { return show_bytes(sectors * kSectorBytes); }

// What an FTL keeps back is the same on any chip, so on a small one it is much of the spare.
Warning small_chip_warning(const Run& run) {
  const Report& report = run.report;
  const double amplification = run.rates().value_or(Rates{}).write_amplification;
  if (!report.layout.built_in || report.layout.all_coded || amplification < 1.1) return {};
  const HostCounters& host = report.counters.host;
  const double free = free_slots(report);
  const double reserve = (Layout::kReserveBlocks + 1.0) * report.layout.slots_per_block;
  const double kept = std::min(reserve + ratio(host.writes, host.commits).value_or(0) / 2, free);
  if (1 + uniform_relocations(live_sectors(report), free - kept) <
      1.1 * (1 + uniform_relocations(live_sectors(report), free))) {
    return {};
  }
  return fmt::format(
      "Reserved blocks and writes that wait for a commit take {} of the {} that are free, so write "
      "amplification is higher than on a large drive with this spare. Raise --size, or lower "
      "--pages-per-block and --commit-every",
      sectors_text(kept), sectors_text(free));
}

Warning commit_warning(const Run& run, std::uint64_t forced, const ReplayOptions& options) {
  const HostCounters& host = run.report.counters.host;
  if (options.commit_every == ReplayOptions().commit_every || forced * 2 <= host.commits) return {};
  return fmt::format(
      "Commits came about every {} sectors, not the {} of --commit-every, since the FTL has no "
      "room "
      "for more between two. Raise --size or --spare",
      show_count(host.writes / std::max<std::uint64_t>(host.commits, 1)),
      show_count(options.commit_every));
}

Warning prefill_warning(const Comparison& comparison) {
  const double live = live_share_of(comparison.runs.front().report);
  if (std::abs(live - comparison.prefill) < 0.03) return {};
  const bool synthetic = comparison.trace.format == "synthetic";
  std::string cause =
      "the workload trims what the prefill wrote. Raise --prefill to make up for it";
  if (live > comparison.prefill) {
    cause = fmt::format("the workload writes more than the prefill did. For an emptier device, {}",
                        synthetic ? "give it a span=, such as span=50%" : "raise --size");
  }
  return fmt::format("The device ends {:.0f}% full, not at the {} of --prefill: {}", 100 * live,
                     show_percent(comparison.prefill), cause);
}

Warning loop_warning(const Comparison& comparison, const Workload& workload) {
  double laps = 0;
  double free = 0;  // on the chip whose collection is most at stake
  for (const Run& run : comparison.runs) {
    laps = std::max(laps, run.laps);
    if (free == 0 || free_slots(run.report) < free) free = free_slots(run.report);
  }
  if (laps < 2) return {};
  const auto written = static_cast<double>(workload.lap.sectors_written());
  const double footprint = static_cast<double>(comparison.trace.footprint_bytes) / kSectorBytes;
  const double once = 1 - ratio(workload.rewritten_sectors, footprint).value_or(1);
  const char* remedy = comparison.trace.format == "synthetic"
                           ? "Raise the workload's writes="
                           : "Use a longer trace, or see one pass with --laps 1";
  if (written < free) {
    return fmt::format(
        "A lap writes only {}, and the chip has {} free. Repeating it replaces all data before any "
        "must be moved, so write amplification is near 1 and lifetimes may be too long. {}",
        sectors_text(written), sectors_text(free), remedy);
  }
  if (once < 0.5) return {};
  return fmt::format(
      "A lap writes {:.0f}% of its sectors only once, so it is the looping that replaces them, and "
      "always in the same order. That hides write amplification, and lifetimes may be too long. {}",
      100 * once, remedy);
}

Warning basis_warning(const Comparison& comparison) {
  const auto steady =
      std::ranges::count_if(comparison.runs, [](const Run& run) { return run.steady.has_value(); });
  if (steady == 0 || steady == std::ssize(comparison.runs)) return {};
  return "Not every FTL is steady. Where one of two is not, their charge and device time are "
         "compared over the whole run of both; more --laps may settle it";
}

std::vector<std::string> present(std::initializer_list<Warning> warnings) {
  std::vector<std::string> lines;
  for (const Warning& warning : warnings) {
    if (warning) lines.push_back(sentence(*warning));
  }
  return lines;
}

}  // namespace

void add_warnings(Comparison& comparison, const Workload& workload, const ReplayOptions& options,
                  std::span<const std::uint64_t> forced_commits) {
  if (workload.lap.sectors_written() == 0) return;
  std::vector<std::string> lines;
  add_by_run(lines, comparison, [&](const Run& run) {
    const auto index = static_cast<std::size_t>(&run - comparison.runs.data());
    return present({spare_warning(run.report), bad_blocks_warning(run.report),
                    small_chip_warning(run), commit_warning(run, forced_commits[index], options)});
  });
  for (const std::vector<std::string>& more :
       {lines, present({prefill_warning(comparison), loop_warning(comparison, workload),
                        basis_warning(comparison)})}) {
    comparison.warnings.insert(comparison.warnings.end(), more.begin(), more.end());
  }
}

}  // namespace flashcode
