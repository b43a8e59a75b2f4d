#pragma once

#include <memory>
#include <string_view>

#include "ftl/codes/registry.hpp"
#include "ftl/spec.hpp"

namespace flashcode::test {

inline std::shared_ptr<const Code> builtin_code(std::string_view text, unsigned q) {
  Spec spec(text);
  return find_builtin_code(spec.name())->make(spec, q).word;
}

}  // namespace flashcode::test
