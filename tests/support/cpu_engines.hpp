#pragma once

#include <ostream>

#include "engines/cpu/cpu_engine.hpp"

namespace ringmarch::detail {

struct Variant {
    const VectorTarget* target;
    Grouping grouping;
};

inline void PrintTo(const Variant& variant, std::ostream* out) {  // NOLINT(readability-identifier-naming)
    *out << variant.target->name << (variant.grouping == Grouping::spread ? "_spread" : "");
}

inline std::vector<Variant> all_variants() {
    std::vector<Variant> variants;
    for (const VectorTarget* target : supported_targets()) {
        for (const Grouping grouping : groupings_of(*target)) {
            if (grouping != Grouping::automatic || target->lanes == 1) variants.push_back({target, grouping});
        }
    }
    return variants;
}

/// The reference takes most of a comparison's time, so each of its answers serves several variants.
inline std::vector<std::unique_ptr<Engine>> cpu_engines(const VectorTarget* only = nullptr) {
    std::vector<std::unique_ptr<Engine>> engines;
    for (const auto& [target, grouping] : all_variants()) {
        if (only == nullptr || target == only) engines.push_back(make_cpu_engine(*target, grouping));
    }
    return engines;
}

}  // namespace ringmarch::detail
