#pragma once

#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>

namespace ringmarch::detail {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json(nullptr);
}

}  // namespace ringmarch::detail
