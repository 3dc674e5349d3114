#pragma once

#include <fmt/format.h>

#include <cstring>

#include "ptxsim/execution/launch.hpp"
#include "ptxsim/execution/memory.hpp"

namespace ptxsim {

/// A thread's operands, and its result.
struct Operands {
    u64 a = 0;
    u64 b = 0;
    u64 c = 0;
    u64 result = 0;
};

/// Runs `body` in each block, with a thread for each of `threads`. It finds the operands in %a, %b and %c, their
/// 64-bit forms in %wa, %wb and %wc, and leaves its result in %d, in %wd or in the predicate %p.
inline std::vector<Operands> run_ptx(std::string_view body, std::vector<Operands> threads, u32 blocks = 1) {
    const std::string text = fmt::format(R"(.version 8.0
.target sm_80
.address_size 64
.visible .entry test(.param .u64 operands) {{
    .reg .pred %p, %q;
    .reg .b32 %a, %b, %c, %d, %thread, %own;
    .reg .b64 %wa, %wb, %wc, %wd, %place, %extra;
    .shared .align 16 .b8 memory[1024];
    ld.param.u64 %place, [operands];
    mov.u32 %thread, %tid.x;
    mad.wide.u32 %place, %thread, 32, %place;
    ld.global.u64 %wa, [%place]; ld.global.u64 %wb, [%place+8]; ld.global.u64 %wc, [%place+16];
    ld.global.u32 %a, [%place]; ld.global.u32 %b, [%place+8]; ld.global.u32 %c, [%place+16];
    mov.u32 %own, memory; mad.lo.u32 %own, %thread, 4, %own;
    mov.u32 %d, 0; mov.u64 %wd, 0; setp.ne.u32 %p, %d, 0;
    {}
    @%p mov.u32 %d, 1;
    cvt.u64.u32 %extra, %d;
    or.b64 %wd, %wd, %extra;
    st.global.u64 [%place+24], %wd;
    ret;
}})",
                                         body);
    const Module module = parse_ptx(text);
    Kernel kernel = decode_kernel(module, "test");
    const std::size_t bytes = threads.size() * sizeof(Operands);
    u64 address = global_memory().allocate(bytes);
    std::memcpy(global_memory().find(address, bytes), threads.data(), bytes);
    void* argument = &address;
    run_launch(kernel, {{blocks, 1, 1}, {static_cast<u32>(threads.size()), 1, 1}, 0}, &argument, 1);
    std::memcpy(static_cast<void*>(threads.data()), global_memory().find(address, bytes), bytes);
    global_memory().release(address);
    return threads;
}

}  // namespace ptxsim
