// One of each kind of name and object of C++, for the debugger to show. It stops at `look`.
extern "C" __attribute__((noinline)) void look(const volatile void *kept) {
  asm volatile("nop" : : "r"(kept) : "memory");
}

int ticks = 1, id = 1000;
namespace other { int ticks = 99, spare = 98; }

namespace os {
int ticks = 3;
enum class State : unsigned char { Idle, Run = 200 };
enum class Wide : unsigned long long { Top = 0xfedcba9876543211 };
struct Node { Node *next = nullptr; int id = 7; enum Kind { Leaf = 4 } kind = Leaf; };

class Task : public Node {
public:
  static int count;
  static constexpr int MAX = 8;
  int prio = 2;
  State state = State::Run;
  Wide wide = Wide::Top;
  int &clock = ticks;
  int run(int &r, int &&q);
};
int Task::count = 5;

__attribute__((noinline)) int Task::run(int &r, int &&q) {
  look(this);
  return id + prio + r + q + count + MAX + ticks++;
}
}

namespace other { struct Node { char tag = 'o'; } node; }

struct Device { int irq = 10; virtual int poll() { return irq; } };
struct Input : virtual Device { int level = 20, in = 21; };
struct Output : virtual Device { int level = 30, out = 31; };
struct Uart : Input, Output {
  int in = 41;
  __attribute__((noinline)) int poll() override {
    Output *output = this;
    look(output);
    return output->out + in + irq;
  }
};

struct Link { int key; };
struct Ready : Link {};
struct Timed : Link {};
struct Both : Ready, Timed { int own; } both;

template <typename T, int N> struct Box {
  static int made;
  T items[N];
  __attribute__((noinline)) T sum(const T &start) const {
    T total = start;
    for (const T &item : items) total += item;
    look(&total);
    return total + made++;
  }
};
template <typename T, int N> int Box<T, N>::made = N;

os::Task task;
int os::Node::*field = &os::Node::id;

extern "C" int main() {
  using namespace other;
  int v = 11;
  both.Ready::key = 1, both.Timed::key = 2;
  Uart uart;
  Device *volatile device = &uart;
  Box<short, 2> box = {{-3, 4}};
  int result = task.run(v, 12);
  result += device->poll();
  result += box.sum(5);
  auto add = [&v, result](int more) __attribute__((noinline)) {
    look(&v);
    return v + result + more;
  };
  return add(spare) + ::ticks + other::ticks == 0;
}
