#include "ptxsim/reading/decoder.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "ptxsim/execution/memory.hpp"
#include "ptxsim/execution/warp.hpp"

namespace ptxsim {
namespace {

u32 round_up(u32 value, u32 unit) { return (value + unit - 1) / unit * unit; }

/// `block_kernel<WarpTeam<true> >` or `DeviceReduceKernel<...>`: no namespaces, parameters or long template arguments.
std::string short_name(const std::string& symbol) {
    const std::unique_ptr<char, void (*)(void*)> full(abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr),
                                                      std::free);
    std::string name = full ? full.get() : symbol;
    for (const std::string_view noise : {"(anonymous namespace)::", "void ", "ringmarch::detail::", "(Home)"}) {
        while (name.find(noise) != name.npos) name.erase(name.find(noise), noise.size());
    }
    name = name.substr(0, name.find('('));
    const std::size_t open = std::min(name.find('<'), name.size());
    const std::string arguments = name.size() - open > 32 ? "<...>" : name.substr(open);
    name.resize(open);
    return name.substr(name.rfind(':') + 1) + arguments;
}

}  // namespace

Decoder::Decoder(const Module& module, const Entry& entry, Kernel& kernel)
    : module_(module), entry_(entry), kernel_(kernel) {
    const auto is_used = [&](const Variable& variable) {
        return std::ranges::any_of(entry.statements, [&](const Statement& statement) {
            return statement.text.find(variable.name) != std::string_view::npos;
        });
    };
    for (const Variable& variable : entry.variables) lay_out(variable);
    for (const bool dynamic : {false, true}) {
        for (const Variable& variable : module.variables) {
            if (variable.space == Space::shared && (variable.bytes == 0) == dynamic && is_used(variable))
                lay_out(variable);
        }
    }
}

void Decoder::lay_out(const Variable& variable) {
    u32& used = variable.space == Space::param    ? kernel_.parameter_bytes
                : variable.space == Space::shared ? kernel_.static_shared
                                                  : kernel_.local_bytes;
    const u32 offset = round_up(used, variable.alignment);
    used = offset + variable.bytes;
    offsets_[variable.name] = offset;
    if (variable.space == Space::param) kernel_.parameters.push_back({offset, variable.bytes});
}

u64 Decoder::address_of(const std::string& symbol) const {
    if (const auto known = offsets_.find(symbol); known != offsets_.end()) return known->second;
    const auto variable = std::ranges::find(module_.variables, symbol, &Variable::name);
    if (variable == module_.variables.end()) reject("unknown name " + symbol);
    if (variable->address == 0) {
        variable->address = global_memory().allocate(variable->bytes);
        std::byte* bytes = global_memory().find(variable->address, variable->bytes);
        std::memset(bytes, 0, variable->bytes);
        for (const u64 value : variable->initial) {
            std::memcpy(bytes, &value, variable->element_bytes);
            bytes += variable->element_bytes;
        }
    }
    return variable->address;
}

Instruction Decoder::decode(const Statement& statement) {
    out = {};
    out.statement = &statement;
    modifiers_ = statement.modifiers;
    unused_terms_ = statement.guard ? 1 : 0;
    for (const Operand& each : statement.operands) unused_terms_ += each.terms.size();
    if (std::optional<Term> guard = statement.guard) {
        out.guard_negated = std::exchange(guard->negated, false);
        out.guard = row(*guard, 1);
    }
    const bool known = decode_flow() || decode_arithmetic(*this) || decode_access(*this) || decode_meeting(*this);
    if (!known || !modifiers_.empty() || unused_terms_ != 0) reject();
    return out;
}

bool Decoder::decode_flow() {
    if (is("bra")) {
        take("uni");
        out.flow = Flow::branch;
        const auto label = entry_.labels.find(operand(0).terms[0].name);
        if (label == entry_.labels.end()) reject("unknown label");
        out.target = label->second;
        --unused_terms_;
    } else if (is("ret") || is("exit")) {
        out.flow = Flow::exit;
    } else if (is("trap")) {
        out.execute = [](Instruction& in, Warp& warp, Mask lanes) { warp.fail(in, std::countr_zero(lanes), "trap"); };
    } else {
        return false;
    }
    out.kind = Kind::branch;
    return true;
}

const Operand& Decoder::operand(std::size_t index) const {
    if (index >= out.statement->operands.size()) reject("too few operands");
    return out.statement->operands[index];
}

void Decoder::reject(std::string_view why) const {
    fault(kernel_.name, ", PTX line ", out.statement->line, ": ", why, ": ", out.statement->text);
}

bool Decoder::take(std::string_view modifier) { return std::erase(modifiers_, modifier) != 0; }

Type Decoder::take_type() {
    const auto found = std::ranges::find_if(modifiers_, bits_of_type);
    if (found == modifiers_.end()) reject();
    const Type type{bits_of_type(*found), found->front()};
    modifiers_.erase(found);
    return type;
}

Space Decoder::take_space() {
    for (const std::string_view modifier : modifiers_) {
        if (const std::optional<Space> space = space_named(modifier); space && take(modifier)) return *space;
    }
    return Space::generic;
}

RowIndex Decoder::row(const Term& term, u32 bits) {
    --unused_terms_;
    const bool wide = bits == 64;
    const bool is_register = term.register_bits != 0;
    if (term.negated || (is_register && (term.register_bits == 64) != wide)) reject("unsupported operand");
    const bool special = !is_register && term.name.starts_with('%');
    const bool constant = !is_register && !special && term.name != "_";
    const u64 number = !constant || term.name.empty() ? term.number : address_of(term.name);
    const auto [found, fresh] =
        rows_.emplace((constant ? std::to_string(number) : term.name) + (wide ? "w" : ""), kernel_.rows);
    if (fresh) {
        kernel_.rows += wide ? 2 : 1;
        if (constant || special) kernel_.presets.push_back({found->second, special ? term.name : "", number, wide});
    }
    return found->second;
}

RowIndex Decoder::predicate_row(std::size_t index) {
    Term term = operand(index).terms[0];
    out.source_negated = std::exchange(term.negated, false);
    return row(term, 1);
}

Kernel decode_kernel(const Module& module, const std::string& symbol) {
    const auto found = module.entries.find(symbol);
    if (found == module.entries.end()) fault("the PTX has no kernel ", symbol);
    const Entry& entry = found->second;
    Kernel kernel;
    kernel.symbol = symbol;
    kernel.name = short_name(symbol);
    kernel.module = &module;
    kernel.most_threads = std::min(entry.most_threads, limit::block_threads);
    Decoder decoder(module, entry, kernel);
    for (const Statement& statement : entry.statements) kernel.code.push_back(decoder.decode(statement));
    if (kernel.static_shared > limit::default_shared) fault(kernel.name, " has too much static shared memory");
    if (kernel.parameter_bytes > limit::parameter_bytes) fault(kernel.name, " has too many bytes of parameters");
    find_joins(kernel.code);
    return kernel;
}

}  // namespace ptxsim
