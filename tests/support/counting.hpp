#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <string>

namespace ringmarch {

/// By observable and track.
using Counts = std::map<std::pair<std::string, int>, double>;

/// The observables of one trial, from its arenas as text and the numbers of its events. It uses nothing of the library.
class PlainCount {
  public:
    explicit PlainCount(std::string start) : arena_(std::move(start)) {}

    void step(const std::string& marched, const std::string& arena, std::size_t conflicts, std::size_t rational,
              std::size_t erratic) {
        moved_ = 0;
        for (std::size_t cell = 0; cell < marched.size(); ++cell) moved_ += arena_[cell] != '.' && marched[cell] == '.';
        arena_ = arena;
        events_[{"conflicts", 0}] += static_cast<double>(conflicts);
        events_[{"rational_switches", 0}] += static_cast<double>(rational);
        events_[{"erratic_switches", 0}] += static_cast<double>(erratic);
    }

    [[nodiscard]] Counts now() const {
        const auto number_of = [](const std::string& text, char symbol) {
            return static_cast<double>(std::ranges::count(text, symbol));
        };
        const double locusts = std::max(number_of(arena_, '>') + number_of(arena_, '<'), 1.0);
        Counts counts = events_;
        std::istringstream tracks(arena_);
        int number = 0;
        for (std::string track; std::getline(tracks, track, '/'); ++number) {
            const auto length = static_cast<double>(track.size());
            std::erase(track, '.');
            double segments = 0;
            for (std::size_t one = 0; one < track.size(); ++one)
                segments += track[one] != track[(one + 1) % track.size()];
            counts[{"segments", 0}] += segments;
            counts[{"mixed_tracks", 0}] += segments > 0;
            counts[{"local_order", 0}] += std::abs(number_of(track, '>') - number_of(track, '<'));
            counts[{"occupancy", number}] = static_cast<double>(track.size()) / length;
        }
        counts[{"local_order", 0}] /= locusts;
        counts[{"lead", 0}] = (number_of(arena_, '>') - number_of(arena_, '<')) / locusts;
        counts[{"order", 0}] = std::abs(counts[{"lead", 0}]);
        counts[{"consensus", 0}] = number_of(arena_, '>') == 0 || number_of(arena_, '<') == 0;
        counts[{"moved", 0}] = moved_ / locusts;
        return counts;
    }

  private:
    std::string arena_;
    Counts events_{{{"conflicts", 0}, 0}, {{"rational_switches", 0}, 0}, {{"erratic_switches", 0}, 0}};
    double moved_ = 0;
};

/// To the last digit, but for shares so small that a double has digits below 2^-63.
inline auto are_counts(const Counts& expected) {
    std::vector<testing::Matcher<Counts::value_type>> each;
    for (const auto& [name, value] : expected) each.push_back(testing::Pair(name, testing::DoubleNear(value, 0x1p-62)));
    return testing::ElementsAreArray(each);
}

}  // namespace ringmarch
