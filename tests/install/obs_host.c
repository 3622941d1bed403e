/* Finds the module where OBS looks for it, and shows one RGBA picture through the filter.
 * usage: obs_host SETTINGS_JSON IN.rgba OUT.bgra */
#include <X11/Xlib.h>
#include <obs/obs-nix-platform.h>
#include <obs/obs.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 640, HEIGHT = 360, ROW_BYTES = 4 * WIDTH };

static uint8_t picture[HEIGHT][ROW_BYTES], shown[HEIGHT][ROW_BYTES];
static sem_t captured;

static void require(bool condition, const char* what) {
  if (condition) return;
  fprintf(stderr, "obs_host: cannot %s\n", what);
  exit(EXIT_FAILURE);
}

static void load_if_ours(void* unused, const struct obs_module_info* found) {
  (void)unused;
  obs_module_t* module = NULL;
  if (strstr(found->bin_path, "/obs-devignette.so") == NULL) return;
  if (obs_get_module("obs-devignette") != NULL) return;
  require(obs_open_module(&module, found->bin_path, found->data_path) == MODULE_SUCCESS &&
              obs_init_module(module),
          "load the module");
}

/* The canvas is black until the picture arrives. */
static void keep_first_picture(void* done, struct video_data* frame) {
  if (*(bool*)done || frame->data[0][1] == 0) return;
  for (int y = 0; y < HEIGHT; y++)
    memcpy(shown[y], frame->data[0] + y * frame->linesize[0], ROW_BYTES);
  *(bool*)done = true;
  sem_post(&captured);
}

static const char* camera_name(void* unused) {
  (void)unused;
  return "Camera";
}

static void* create_camera(obs_data_t* settings, obs_source_t* source) {
  (void)settings;
  return source;
}

static void destroy_camera(void* source) { (void)source; }

static void start_obs(void) {
  XInitThreads();
  obs_set_nix_platform(OBS_NIX_PLATFORM_X11_EGL);
  obs_set_nix_platform_display(XOpenDisplay(NULL));
  struct obs_video_info video = {
      .graphics_module = "libobs-opengl",
      .fps_num = 10,
      .fps_den = 1,
      .base_width = WIDTH,
      .base_height = HEIGHT,
      .output_width = WIDTH,
      .output_height = HEIGHT,
      .output_format = VIDEO_FORMAT_BGRA,
      .colorspace = VIDEO_CS_SRGB,
      .range = VIDEO_RANGE_FULL,
  };
  require(obs_startup("en-US", NULL, NULL) && obs_reset_video(&video) == OBS_VIDEO_SUCCESS,
          "start OBS");

  const char* extra_folder = getenv("OBS_PLUGINS_PATH");
  if (extra_folder != NULL) obs_add_module_path(extra_folder, extra_folder);
  obs_find_modules(load_if_ours, NULL);
  require(obs_get_module("obs-devignette") != NULL, "find the module");

  const struct obs_source_info camera = {
      .id = "camera",
      .output_flags = OBS_SOURCE_ASYNC_VIDEO,
      .get_name = camera_name,
      .create = create_camera,
      .destroy = destroy_camera,
  };
  obs_register_source(&camera);
}

int main(int argc, char** argv) {
  require(argc == 4, "run without three arguments");
  FILE* in = fopen(argv[2], "rb");
  require(in != NULL && fread(picture, sizeof picture, 1, in) == 1 && fclose(in) == 0, "read");
  sem_init(&captured, 0, 0);
  start_obs();

  obs_data_t* settings = obs_data_create_from_json(argv[1]);
  obs_source_t* camera = obs_source_create_private("camera", "camera", NULL);
  obs_source_t* filter = obs_source_create_private("devignette", "filter", settings);
  obs_source_filter_add(camera, filter);
  obs_source_set_async_unbuffered(camera, true);
  obs_set_output_source(0, camera);

  static bool done;
  obs_add_raw_video_callback(NULL, keep_first_picture, &done);
  const struct obs_source_frame frame = {
      .data = {picture[0]},
      .linesize = {ROW_BYTES},
      .width = WIDTH,
      .height = HEIGHT,
      .format = VIDEO_FORMAT_RGBA,
      .full_range = true,
  };
  obs_source_output_video(camera, &frame);
  sem_wait(&captured);
  obs_remove_raw_video_callback(keep_first_picture, &done);

  obs_set_output_source(0, NULL);
  obs_source_release(filter);
  obs_source_release(camera);
  obs_data_release(settings);
  obs_shutdown();

  FILE* out = fopen(argv[3], "wb");
  require(out != NULL && fwrite(shown, sizeof shown, 1, out) == 1 && fclose(out) == 0, "write");
  return EXIT_SUCCESS;
}
