#include "bindings/interpreter.hpp"

#include <chrono>
#include <exception>
#include <thread>
#include <utility>

namespace seirc {
namespace {

// Once the interpreter is shutting down, Python before 3.14 ends a daemon thread that asks for the GIL by
// unwinding its stack, and that aborts the process at the first destructor of ours. The thread is parked
// before it gets so far, as later Pythons park it themselves. `call` must not throw.
template <class Call>
[[gnu::noinline]] void parking_at_shutdown(const Call& call) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  call();
  guard.returned = true;
}

class ReleasedGil {
 public:
  ReleasedGil() = default;
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    if (thread_) retake();
  }

  // Runs the handlers of any signals, and then progress(done) if there is one. Throws what they raise.
  void poll(PyObject* progress = nullptr, double done = 0) {
    retake();
    parking_at_shutdown([&] {
      if (PyErr_CheckSignals() == 0 && progress) Py_XDECREF(PyObject_CallFunction(progress, "d", done));
    });
    const auto error = PyErr_Occurred() ? std::make_exception_ptr(pybind11::error_already_set()) : nullptr;
    thread_ = PyEval_SaveThread();
    if (error) std::rethrow_exception(error);
  }

 private:
  void retake() {
    parking_at_shutdown([this] { PyEval_RestoreThread(std::exchange(thread_, nullptr)); });
  }

  PyThreadState* thread_ = PyEval_SaveThread();
};

}  // namespace

void run_interruptibly(Jobs& jobs, int threads, const pybind11::object& progress,
                       const std::function<void()>& work) {
  ReleasedGil released;
  run_on_threads(jobs, threads, work, [&] { released.poll(progress.ptr(), jobs.done()); });
}

void run_here(const std::function<void(const std::function<void()>& poll)>& work) {
  using std::chrono::steady_clock;
  ReleasedGil released;
  auto polled = steady_clock::now();
  work([&] {
    if (steady_clock::now() - polled < std::chrono::milliseconds(100)) return;
    released.poll();
    polled = steady_clock::now();
  });
}

}  // namespace seirc
