#include "tools/replay/engine/steady.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace flashcode {

SteadyMeter::SteadyMeter(std::uint32_t blocks, const Counters& start)
    : blocks_(blocks), first_erases_(start.nand.erases) {}

void SteadyMeter::mark(const Counters& now) {
  while (now.nand.erases >= next_mark()) {
    marks_.push_back({now.nand.erases, now.host.writes});
    if (marks_.size() == kWarmUpCycles) warm_ = now;
    latest_ = now;
  }
}

std::optional<Counters> SteadyMeter::window() const {
  if (!long_enough() || disagreement() > kTolerance) return std::nullopt;
  return latest_ - warm_;
}

std::string SteadyMeter::shortfall(std::uint64_t erases) const {
  if (erases == first_erases_) return "no erase yet";
  if (long_enough()) {
    return fmt::format("its halves differ by {:.1f}%, more than {:.0f}%", 100 * disagreement(),
                       100 * kTolerance);
  }
  return fmt::format("only {} of the {} erases that it takes", erases - first_erases_,
                     (kWarmUpCycles + kWindowCycles) * blocks_);
}

double SteadyMeter::erases_per_write(std::size_t from, std::size_t to) const {
  const std::uint64_t erases = std::max<std::uint64_t>(marks_[to].erases - marks_[from].erases, 1);
  const std::uint64_t writes = std::max<std::uint64_t>(marks_[to].writes - marks_[from].writes, 1);
  return static_cast<double>(erases) / static_cast<double>(writes);
}

double SteadyMeter::writes_per_erase(std::size_t cycle) const {
  return 1 / erases_per_write(kWarmUpCycles - 1, cycle - 1);
}

double SteadyMeter::disagreement() const {
  const std::size_t first = kWarmUpCycles - 1;
  const std::size_t last = marks_.size() - 1;
  const double early = erases_per_write(first, (first + last) / 2);
  const double late = erases_per_write((first + last) / 2, last);
  return std::abs(early - late) / std::min(early, late);
}

}  // namespace flashcode
