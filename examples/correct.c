/* Corrects raw 640x360 RGBA video, from standard input to standard output.
 * cc correct.c -o correct $(pkg-config --cflags --libs devignette) */
#include <devignette/devignette.h>
#include <stdio.h>

int main(int argc, char** argv) { /* Options come in pairs: model natural fov 80 */
  static unsigned char pixels[360][640 * 4];
  devignette_frame frame = {DEVIGNETTE_LAYOUT_RGBA, .depth = 8, .width = 640, .height = 360};
  frame.planes[0] = pixels;
  frame.strides[0] = sizeof pixels[0];
  devignette_error error = {"out of memory"};
  devignette* filter = devignette_create(NULL, NULL);
  int ok = filter != NULL;
  for (int i = 1; ok && i + 1 < argc; i += 2)
    ok = devignette_set(filter, argv[i], argv[i + 1], &error) == DEVIGNETTE_OK;
  while (ok && fread(pixels, sizeof pixels, 1, stdin) == 1) {
    ok = devignette_process(filter, &frame, &frame, &error) == DEVIGNETTE_OK;
    if (ok) fwrite(pixels, sizeof pixels, 1, stdout);
  }
  if (!ok) fprintf(stderr, "%s\n", error.message);
  devignette_destroy(filter);
  return !ok;
}
