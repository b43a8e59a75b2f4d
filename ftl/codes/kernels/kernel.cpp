#include "ftl/codes/kernels/kernel.hpp"

#include "nandsim/vector_targets.hpp"

#define HWY_TARGET_INCLUDE "ftl/codes/kernels/kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/highway.h>

#include "ftl/codes/kernels/floating-inl.hpp"
#include "ftl/codes/kernels/sub_block-inl.hpp"
#include "ftl/codes/kernels/wom-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace flashcode::HWY_NAMESPACE {

template <template <unsigned, unsigned> class Rules, unsigned Planes>
Kernel sub_block_kernel(unsigned k) {
  if (k == 2) return {encode_sub_blocks<Rules, 2, Planes>, decode_sub_blocks<2, Planes>};
  return {encode_sub_blocks<Rules, 4, Planes>, decode_sub_blocks<4, Planes>};
}

template <unsigned Planes>
Kernel kernel_on_planes(const KernelJob& job) {
  switch (job.family) {
    case KernelFamily::ilifc:
      return sub_block_kernel<IlifcRules, Planes>(job.shape.k);
    case KernelFamily::layered:
      return sub_block_kernel<LayeredRules, Planes>(job.shape.k);
    case KernelFamily::wom:
      return {encode_wom<Planes>, decode_wom<Planes>};
    case KernelFamily::floating:
      break;
  }
  return {encode_floating<Planes>, decode_floating<Planes>};
}

Kernel target_kernel(const KernelJob& job) {
  if (job.shape.q == 2) return kernel_on_planes<1>(job);
  if (job.shape.q == 4) return kernel_on_planes<2>(job);
  return job.shape.q == 8 ? kernel_on_planes<3>(job) : kernel_on_planes<4>(job);
}

}  // namespace flashcode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flashcode {

HWY_EXPORT(target_kernel);

Kernel best_kernel(const KernelJob& job) { return HWY_DYNAMIC_DISPATCH(target_kernel)(job); }

}  // namespace flashcode
#endif
