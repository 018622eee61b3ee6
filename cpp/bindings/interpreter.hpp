// Letting go of the interpreter while an engine works, and listening for Ctrl-C.
#pragma once

#include <pybind11/pybind11.h>

#include <functional>

#include "runtime/threads.hpp"

namespace seirc {

// Both release the GIL, and take it back a few times a second to look for Ctrl-C.

// On new threads. It also calls progress(jobs done), which may raise.
void run_interruptibly(Jobs& jobs, int threads, const pybind11::object& progress,
                       const std::function<void()>& work);

// On this thread, for work that is over sooner than a thread starts. It must call `poll` often.
void run_here(const std::function<void(const std::function<void()>& poll)>& work);

}  // namespace seirc
