#pragma once

#include <string>
#include <vector>

struct GLFWwindow;

namespace player {

struct KeyPress {
  int key = 0;             ///< GLFW_KEY_*, for a key that types nothing or is pressed with Ctrl.
  int modifiers = 0;       ///< GLFW_MOD_*
  char32_t character = 0;  ///< Or else what it types in the user's layout.

  bool operator==(const KeyPress&) const = default;
};

/// The one window, with a current OpenGL 3.3 context and Dear ImGui.
class Window {
 public:
  struct Events {
    std::vector<KeyPress> keys;
    std::string dropped;  ///< The name of a file.
    bool any = false;     ///< Also true for the mouse and a change of size.
    bool closed = false;
  };

  /// Throws a Failure if there is no display or no OpenGL.
  Window(int width, int height);
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  /// Returns after `seconds`, an event or `wake`.
  Events wait(double seconds);

  /// For any thread.
  static void wake();

  /// Seconds on a steady clock.
  static double now();

  /// ImGui calls go between these two. `show` then puts the result on the screen.
  void begin_drawing();
  void end_drawing();
  void show();
  std::string screenshot() const;

  void set_title(const std::string& title);
  bool full_screen() const;
  void set_full_screen(bool full);

 private:
  struct Library {
    Library();
    ~Library();
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;
  };
  struct Placement {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
  };

  void listen();
  static Events& events_of(GLFWwindow* window);

  Library library_;
  GLFWwindow* window_ = nullptr;  ///< Goes with the library.
  Events events_;
  std::string title_;
  Placement windowed_;
};

}  // namespace player
