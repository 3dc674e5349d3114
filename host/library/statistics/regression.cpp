#include "statistics/regression.hpp"

#include <cmath>
#include <vector>

#include "rules/controls.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {
namespace {

/// The means enter as integers, with this many bits after the point.
constexpr int mean_bits = 64;

/// The lower triangle of a symmetric matrix.
using Triangle = std::vector<std::vector<BigInteger>>;

/// N times the sums of products about their averages, of the controls and then of F Y, where F trials finished and Y
/// is T less its average, or 0 for the others. A last row has the controls' sums less their expected values.
Triangle equations_of(const ControlSums& sums, std::span<const double> means) {
    const auto sum = [&](int a, int b = Column::one) { return big_of(sums.products[product_index(a, b)]); };
    const BigInteger trials = sum(Column::one);
    const BigInteger finished = sum(Column::finished);
    const BigInteger times = sum(Column::time);
    Triangle matrix;
    std::vector<BigInteger> with_time;
    std::vector<BigInteger> offsets;
    for (int column = Column::walk; column < std::ssize(means); ++column) {
        std::vector<BigInteger>& row = matrix.emplace_back();
        for (int other = Column::walk; other <= column; ++other)
            row.push_back(trials * sum(column, other) - sum(column) * sum(other));
        with_time.push_back(trials * (finished * sum(column, Column::time) - times * sum(column, Column::finished)));
        const BigInteger mean(std::round(std::ldexp(means[column], mean_bits)));
        offsets.push_back(sum(column) * (BigInteger(1) << mean_bits) - trials * mean);
    }
    with_time.push_back(trials * finished * (finished * sum(Column::time, Column::time) - times * times));
    offsets.resize(offsets.size() + 2);
    matrix.push_back(std::move(with_time));
    matrix.push_back(std::move(offsets));
    return matrix;
}

/// A step of Bareiss's elimination, whose divisions leave no remainder. Afterwards the later entries are those with
/// this control and all before it regressed out, times the pivot.
void eliminate(Triangle& matrix, std::size_t control, const BigInteger& last_pivot) {
    const BigInteger& pivot = matrix[control][control];
    for (std::size_t row = control + 1; row < matrix.size(); ++row) {
        for (std::size_t column = control + 1; column <= row; ++column) {
            BigInteger& entry = matrix[row][column];
            entry = (entry * pivot - matrix[row][control] * matrix[column][control]) / last_pivot;
        }
    }
}

}  // namespace

BigInteger big_of(const WideSum& sum) {
    return BigInteger(static_cast<__int128_t>(sum.high)) * (BigInteger(1) << 128) + BigInteger(sum.low);
}

WideSum wide_of(const BigInteger& number) {
    const BigInteger size = abs(number);
    const WideSum sum{static_cast<__uint128_t>(size & BigInteger(~__uint128_t{0})),
                      static_cast<__uint128_t>(size >> 128)};
    return number < 0 ? -sum : sum;
}

Regression regress(const ControlSums& sums, std::span<const double> means) {
    Triangle matrix = equations_of(sums, means);
    const std::size_t time = matrix.size() - 2;
    const std::size_t offset = time + 1;
    Regression fit;
    BigInteger pivot = 1;
    for (std::size_t control = 0; control < time; ++control) {
        // In integers, dependence needs no tolerance, and near dependence costs no digit.
        if (matrix[control][control] <= 0) continue;
        eliminate(matrix, control, pivot);
        pivot = matrix[control][control];
        ++fit.rank;
    }
    const BigInteger trials = sums.trials();
    const BigInteger finished = big_of(sums.products[product_index(Column::finished, Column::one)]);
    const BigInteger times = big_of(sums.products[product_index(Column::time, Column::one)]);
    const BigInteger scale = (finished * pivot) << mean_bits;
    fit.mean = ratio_of(times * scale + matrix[offset][time], finished * scale);
    fit.residual_squares = ratio_of(matrix[time][time], trials * finished * finished * pivot);
    fit.leverage = ratio_of(-matrix[offset][offset], (trials * pivot) << (2 * mean_bits));
    return fit;
}

}  // namespace ringmarch::detail
