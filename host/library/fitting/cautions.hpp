#pragma once

/// What a reader must be told about a fit.

#include <map>

#include "fitting/gathering.hpp"
#include "fitting/log_curve.hpp"

namespace ringmarch::detail {

/// Gathers one warning of each kind, which speaks of the first few curves that it concerns.
class Cautions {
  public:
    explicit Cautions(const Parameter& x) : x_(x) {}

    /// For a curve with too few points to fit.
    void check_unfitted(const Gathered& gathered, const std::string& name);
    void check_fitted(const Gathered& gathered, const TestedCurve& tested, const FittedCurve& curve);
    void check_rings(const std::vector<FittedCurve>& curves);
    /// Throws `ParameterError` for a value that no curve reaches.
    void check_reach(const std::vector<FittedCurve>& curves, const std::vector<double>& at);

    /// Throws `InputError`, with why no curve could be fitted.
    [[noreturn]] void refuse() const;
    [[nodiscard]] std::vector<Warning> all() const;

  private:
    struct Cases {
        std::size_t count = 0;
        std::string words;
    };

    void add(Warning::Kind kind, const std::string& name, const std::string& words);
    [[nodiscard]] Message message_of(Warning::Kind kind) const;
    [[nodiscard]] std::string values_in_words(const std::vector<double>& ascending) const;
    [[nodiscard]] std::string left_out_in_words(const std::vector<LeftOutPoint>& left_out) const;
    [[nodiscard]] std::string worst_in_words(const Samples& samples, const TestedCurve& tested) const;

    const Parameter& x_;
    std::map<Warning::Kind, Cases> cases_;
};

}  // namespace ringmarch::detail
