#pragma once

/// The law of a track that is filled at some density and holds at least two locusts.

#include <vector>

#include "ringmarch/point.hpp"
#include "ringmarch/rules/word.hpp"

namespace ringmarch::detail {

/// Entry i is the chance, times 2^32, that the second locust is at x <= i + 1. Certain entries are left out.
std::vector<Word> second_locust_table(int length, double density);

struct Moments {
    double mean;
    double variance;
};

/// Of the number of locusts in a start of a valid point.
Moments locust_moments(const Point& point);

}  // namespace ringmarch::detail
