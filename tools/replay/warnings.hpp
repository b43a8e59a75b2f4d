#pragma once

#include <span>

#include "tools/replay/workload/workload.hpp"

namespace flashcode {

/// Adds a warning for each condition of a finished replay that is not what its options say, or that
/// makes a figure mislead. Each names its remedy. `forced_commits` has, for each run, the commits
/// that its FTL demanded.
void add_warnings(Comparison& comparison, const Workload& workload, const ReplayOptions& options,
                  std::span<const std::uint64_t> forced_commits);

}  // namespace flashcode
