#include "ftl/ftls/recipes.hpp"

#include "ftl/media/media.hpp"
#include "ftl/policy/policies.hpp"
#include "ftl/policy/tier/tiering.hpp"

namespace flashcode {
namespace {

std::shared_ptr<const BlockMedium> medium_of(Medium kind,
                                             const std::shared_ptr<const SlotCode>& code) {
  if (kind == Medium::pslc) return pseudo_slc_medium();
  return kind == Medium::coded ? coded_medium(code) : plain_medium();
}

/// All but its policy.
std::shared_ptr<Recipe> recipe_for(Spec& spec, const std::vector<Stream>& streams,
                                   const std::string& gc,
                                   const std::shared_ptr<const SlotCode>& code) {
  auto recipe = std::make_shared<Recipe>();
  bool all_coded = true;
  for (const Stream& stream : streams) {
    const Format format = stream.medium == Medium::plain ? Format{} : kSpecialFormat;
    recipe->media[number(format)] = medium_of(stream.medium, code);
    recipe->allocator.streams.push_back({format, stream.cold});
    all_coded = all_coded && stream.medium == Medium::coded;
  }
  if (!all_coded) recipe->allocator.collector = choose_collector(spec, gc);
  recipe->allocator.wear_gap = spec.integer("wl", usual_wear_gap(all_coded));
  return recipe;
}

}  // namespace

std::shared_ptr<const Recipe> policy_recipe(Spec& spec, const MakePolicy& make,
                                            const std::shared_ptr<const SlotCode>& code) {
  const std::unique_ptr<Policy> policy = make();
  auto recipe = recipe_for(spec, policy->streams(), policy->gc(), code);
  recipe->policy = [make](const CoreView& /*core*/) { return make(); };
  return recipe;
}

std::shared_ptr<const Recipe> tiered_recipe(
    Spec& spec, const MakePolicy& make_cold, Medium kind,
    const std::vector<std::shared_ptr<const SlotCode>>& codes) {
  const std::unique_ptr<Policy> cold = make_cold();
  auto recipe = recipe_for(spec, Tiering::streams_of(*cold, kind), cold->gc(),
                           codes.empty() ? nullptr : codes.front());
  Tiering::Grades grades;
  if (kind == Medium::pslc) grades.push_back(pseudo_slc_medium());
  std::ranges::transform(codes, std::back_inserter(grades), coded_medium);
  if (kind == Medium::coded)
    std::ranges::copy(grades, recipe->media.begin() + number(kSpecialFormat));
  recipe->policy = [=](const CoreView& core) {
    return std::make_unique<Tiering>(core, grades, kind, make_cold());
  };
  return recipe;
}

}  // namespace flashcode
