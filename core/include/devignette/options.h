/* The option table. The core and every host derive their options from it.
 *
 * Most hosts read it at run time, through devignette_option_at. One that needs it at compile time
 * defines the macros that it cares about and includes this file, as often as it likes:
 *
 *   DEVIGNETTE_NUMBER(name, models, initial, min, max, pins, help)
 *   DEVIGNETTE_SWITCH(name, models, initial, help)
 *   DEVIGNETTE_TEXT(name, models, help)
 *   DEVIGNETTE_CHOICE(name, models, Type, count, pins, help, values)   value 0 is the default
 *   DEVIGNETTE_VALUE(option, index, Id, name, help)              within `values`
 *
 * devignette_option explains the fields. Rows and values are only ever appended, since FFmpeg
 * takes options by position and GStreamer takes values by number.
 *
 * SPDX-License-Identifier: MIT */

#ifndef DEVIGNETTE_NUMBER
#define DEVIGNETTE_NUMBER(name, models, initial, min, max, pins, help)
#endif
#ifndef DEVIGNETTE_SWITCH
#define DEVIGNETTE_SWITCH(name, models, initial, help)
#endif
#ifndef DEVIGNETTE_TEXT
#define DEVIGNETTE_TEXT(name, models, help)
#endif
#ifndef DEVIGNETTE_CHOICE
#define DEVIGNETTE_CHOICE(name, models, Type, count, pins, help, values)
#endif
#ifndef DEVIGNETTE_VALUE
#define DEVIGNETTE_VALUE(option, index, Id, name, help)
#endif

/* clang-format off */
DEVIGNETTE_CHOICE(model, "", Model, 7, 0, "where the fall-off comes from",
  DEVIGNETTE_VALUE(model, 0, kAuto, "auto", "estimate it from the picture")
  DEVIGNETTE_VALUE(model, 1, kNatural, "natural", "the cos^4 law, from fov or focal_length")
  DEVIGNETTE_VALUE(model, 2, kPoly, "poly", "1 + k1 r^2 + k2 r^4 + k3 r^6")
  DEVIGNETTE_VALUE(model, 3, kNone, "none", "no fall-off")
  DEVIGNETTE_VALUE(model, 4, kProfile, "profile", "the profile, as it is")
  DEVIGNETTE_VALUE(model, 5, kAngle, "angle", "the curve of FFmpeg's vignette filter")
  DEVIGNETTE_VALUE(model, 6, kLensfun, "lensfun", "a lens in the Lensfun database"))
DEVIGNETTE_CHOICE(direction, "", Direction, 2, 0, "whether to remove the fall-off or simulate it",
  DEVIGNETTE_VALUE(direction, 0, kRemove, "remove", "divide it out")
  DEVIGNETTE_VALUE(direction, 1, kAdd, "add", "multiply it in"))
DEVIGNETTE_NUMBER(strength, "", 1, 0, 2, 0, "exponent on the gain; 0 changes nothing")
DEVIGNETTE_NUMBER(max_gain, "", 8, 1, 64, 0, "ceiling on the linear gain, reached smoothly")
DEVIGNETTE_NUMBER(exposure, "", 0, -8, 8, 0, "stops added to the whole frame")
DEVIGNETTE_CHOICE(highlights, "", Highlights, 2, 0, "what happens to light pushed past white",
  DEVIGNETTE_VALUE(highlights, 0, kClip, "clip", "cut it off")
  DEVIGNETTE_VALUE(highlights, 1, kSoft, "soft", "roll it off and keep its hue"))
DEVIGNETTE_CHOICE(transfer, "", Transfer, 17, 0, "how code values relate to light",
  DEVIGNETTE_VALUE(transfer, 0, kAuto, "auto", "follow the stream's tags")
  DEVIGNETTE_VALUE(transfer, 1, kBt1886, "bt1886", "gamma 2.4, as SDR video is displayed")
  DEVIGNETTE_VALUE(transfer, 2, kBt709, "bt709", "the BT.709 camera curve")
  DEVIGNETTE_VALUE(transfer, 3, kSrgb, "srgb", "sRGB")
  DEVIGNETTE_VALUE(transfer, 4, kGamma22, "gamma22", "gamma 2.2")
  DEVIGNETTE_VALUE(transfer, 5, kLinear, "linear", "linear light")
  DEVIGNETTE_VALUE(transfer, 6, kPq, "pq", "SMPTE ST 2084")
  DEVIGNETTE_VALUE(transfer, 7, kHlg, "hlg", "hybrid log-gamma")
  DEVIGNETTE_VALUE(transfer, 8, kSlog3, "slog3", "Sony S-Log3")
  DEVIGNETTE_VALUE(transfer, 9, kVlog, "vlog", "Panasonic V-Log")
  DEVIGNETTE_VALUE(transfer, 10, kLogc3, "logc3", "ARRI LogC3 at EI 800")
  DEVIGNETTE_VALUE(transfer, 11, kLogc4, "logc4", "ARRI LogC4")
  DEVIGNETTE_VALUE(transfer, 12, kClog3, "clog3", "Canon Log 3")
  DEVIGNETTE_VALUE(transfer, 13, kNlog, "nlog", "Nikon N-Log")
  DEVIGNETTE_VALUE(transfer, 14, kFlog, "flog", "Fujifilm F-Log")
  DEVIGNETTE_VALUE(transfer, 15, kDlog, "dlog", "DJI D-Log")
  DEVIGNETTE_VALUE(transfer, 16, kApplelog, "applelog", "Apple Log"))
DEVIGNETTE_SWITCH(dither, "", 1, "round with a fixed pattern, against banding")
DEVIGNETTE_NUMBER(center_x, "", 0.5, 0, 1, 1, "optical centre, as a fraction of the width")
DEVIGNETTE_NUMBER(center_y, "", 0.5, 0, 1, 1, "optical centre, as a fraction of the height")
DEVIGNETTE_NUMBER(squeeze, "", 1, 0.25, 4, 1, "horizontal stretch of the fall-off")
DEVIGNETTE_CHOICE(view, "", View, 3, 0, "what to show",
  DEVIGNETTE_VALUE(view, 0, kResult, "result", "the corrected picture")
  DEVIGNETTE_VALUE(view, 1, kSplit, "split", "left before, right after")
  DEVIGNETTE_VALUE(view, 2, kGain, "gain", "the gain: mid grey is none, white is 3 stops"))
DEVIGNETTE_CHOICE(estimator, "auto", Method, 2, 0, "how to estimate the fall-off",
  DEVIGNETTE_VALUE(estimator, 0, kFused, "fused", "bright channel, gradients, motion and a prior")
  DEVIGNETTE_VALUE(estimator, 1, kRbc, "rbc", "the radial bright channel alone, as published"))
DEVIGNETTE_CHOICE(cadence, "auto", Cadence, 2, 0, "which frames to analyse",
  DEVIGNETTE_VALUE(cadence, 0, kTime, "time", "one in each interval")
  DEVIGNETTE_VALUE(cadence, 1, kKeyframes, "keyframes", "the codec's key frames"))
DEVIGNETTE_NUMBER(interval, "auto", 0.2, 0, 3600, 0, "seconds between analysed frames")
DEVIGNETTE_NUMBER(smoothing, "auto", 1, 0, 3600, 0,
                  "time constant in seconds with which the gain follows the estimate")
DEVIGNETTE_SWITCH(freeze, "auto", 0, "stop learning and hold the estimate")
DEVIGNETTE_SWITCH(live, "", 0, "never wait for the analysis; output may differ between runs")
DEVIGNETTE_NUMBER(focal_length, "natural lensfun profile", 0, 0, 10000, 0,
                  "focal length in millimetres")
DEVIGNETTE_NUMBER(sensor_width, "natural lensfun", 36, 0.1, 1000, 0,
                  "millimetres of the sensor that the picture's longer side spans")
DEVIGNETTE_NUMBER(fov, "natural", 0, 0, 179, 0,
                  "horizontal field of view in degrees; overrides focal_length")
DEVIGNETTE_NUMBER(angle_scale, "natural", 1, 0, 4, 0, "factor on the angle of the cos^4 law")
DEVIGNETTE_NUMBER(k1, "poly", 0, -100, 100, 0, "coefficient of r^2")
DEVIGNETTE_NUMBER(k2, "poly", 0, -100, 100, 0, "coefficient of r^4")
DEVIGNETTE_NUMBER(k3, "poly", 0, -100, 100, 0, "coefficient of r^6")
DEVIGNETTE_TEXT(profile, "profile auto",
                "file to load; model=auto starts from it, and follows the lens from there")
DEVIGNETTE_TEXT(save_profile, "auto",
                "file that receives the estimate every two minutes and at the end; "
                "a calibration in it is kept")
DEVIGNETTE_NUMBER(amount, "", 0, -1000, 1000, 1,
                  "creative vignette, after the correction; -100 makes the edges black")
DEVIGNETTE_CHOICE(shape, "", LookShape, 2, 1, "shape of the creative vignette",
  DEVIGNETTE_VALUE(shape, 0, kElliptical, "elliptical", "follow the frame")
  DEVIGNETTE_VALUE(shape, 1, kCircular, "circular", "round"))
DEVIGNETTE_TEXT(preset, "", "TOML file with the creative vignette's amount and shape")
DEVIGNETTE_NUMBER(angle, "angle", 0.6283185307179586, 0, 3.141592653589793, 0,
                  "radians off the axis at the corner, as in FFmpeg's vignette")
DEVIGNETTE_TEXT(lens, "lensfun", "the lens's name in Lensfun, or enough words of it")
DEVIGNETTE_TEXT(camera, "lensfun", "the camera's name in Lensfun, for the size of its sensor")
DEVIGNETTE_NUMBER(aperture, "lensfun profile", 0, 0, 256, 0,
                  "f-number, such as 2.8; it also chooses within the profile of model=auto")
DEVIGNETTE_NUMBER(focus_distance, "lensfun profile", 0, 0, 10000, 0,
                  "metres to the subject; 0 is far away")
DEVIGNETTE_CHOICE(correct, "", Correct, 3, 0, "which part of the fall-off to remove",
  DEVIGNETTE_VALUE(correct, 0, kAll, "all", "darkening and tint")
  DEVIGNETTE_VALUE(correct, 1, kColor, "color", "only the tint; luminance stays")
  DEVIGNETTE_VALUE(correct, 2, kBrightness, "brightness", "only the darkening; the tint stays"))
DEVIGNETTE_TEXT(response, "", "file with the camera's curve, a 1-D .cube or pcalib.txt; "
                              "overrides transfer")
DEVIGNETTE_NUMBER(black_level, "", 0, 0, 1e9, 1,
                  "the signal at no light, as a fraction of full scale; at most 0.9 of white_level")
DEVIGNETTE_CHOICE(lenses, "", Lenses, 4, 0, "how many lenses share the frame",
  DEVIGNETTE_VALUE(lenses, 0, kAuto, "auto", "follow the stream's stereo tag, or else the profile")
  DEVIGNETTE_VALUE(lenses, 1, kOne, "one", "one lens")
  DEVIGNETTE_VALUE(lenses, 2, kSideBySide, "side_by_side", "a left and a right half")
  DEVIGNETTE_VALUE(lenses, 3, kTopBottom, "top_bottom", "an upper and a lower half"))
DEVIGNETTE_CHOICE(rotate, "profile auto", Rotate, 5, 0,
                  "degrees clockwise by which the picture was turned since the profile was made",
  DEVIGNETTE_VALUE(rotate, 0, kAuto, "auto", "turned if one is portrait and the other landscape")
  DEVIGNETTE_VALUE(rotate, 1, k0, "0", "not turned; another shape is a crop")
  DEVIGNETTE_VALUE(rotate, 2, k90, "90", "a quarter turn clockwise")
  DEVIGNETTE_VALUE(rotate, 3, k180, "180", "upside down")
  DEVIGNETTE_VALUE(rotate, 4, k270, "270", "a quarter turn anticlockwise"))
DEVIGNETTE_NUMBER(pixel_aspect, "", 0, 0, 16, 0,
                  "a pixel's width over its height on the display; 0 follows the stream")
DEVIGNETTE_SWITCH(raw, "profile auto", 0,
                  "the camera has corrected nothing, so use all of a Raspberry Pi's table")
DEVIGNETTE_NUMBER(caution, "auto", 0.5, 0, 1, 0,
                  "0 trusts that the lens vignettes; 1 corrects only what is nearly certain")
DEVIGNETTE_CHOICE(range, "", Range, 3, 0, "which code values are black and white",
  DEVIGNETTE_VALUE(range, 0, kAuto, "auto", "follow the stream's tag")
  DEVIGNETTE_VALUE(range, 1, kLimited, "limited", "16 and 235, at 8 bits")
  DEVIGNETTE_VALUE(range, 2, kFull, "full", "0 and 255, at 8 bits"))
DEVIGNETTE_NUMBER(white_level, "", 1, 0.001, 1e9, 1,
                  "the signal at which the sensor clips, as a fraction of full scale; "
                  "over 1 for floats in counts")
DEVIGNETTE_CHOICE(mirror, "profile auto", Mirror, 3, 0,
                  "how the picture was flipped since the profile was made, after any rotate",
  DEVIGNETTE_VALUE(mirror, 0, kNone, "none", "not flipped")
  DEVIGNETTE_VALUE(mirror, 1, kHorizontal, "horizontal", "left and right are swapped")
  DEVIGNETTE_VALUE(mirror, 2, kVertical, "vertical", "top and bottom are swapped"))
DEVIGNETTE_NUMBER(crop_x, "", 0, 0, 1, 1,
                  "the frame's left edge, as a fraction of the lens's picture; centred unless given")
DEVIGNETTE_NUMBER(crop_y, "", 0, 0, 1, 1,
                  "the frame's top edge, as a fraction of the lens's picture; centred unless given")
DEVIGNETTE_NUMBER(crop_width, "", 1, 0.01, 1, 1,
                  "the frame's width, as a fraction of the lens's picture; "
                  "from its shape unless given")
DEVIGNETTE_NUMBER(crop_height, "", 1, 0.01, 1, 1,
                  "the frame's height, as a fraction of the lens's picture; "
                  "from its shape unless given")
DEVIGNETTE_TEXT(save_shots, "auto",
                "file that receives each shot's times and final estimate at the end, for shots")
DEVIGNETTE_TEXT(shots, "auto",
                "file from save_shots; each frame gets the estimate for its time, without analysis")
DEVIGNETTE_NUMBER(time_offset, "auto", 0, -1e9, 1e9, 0,
                  "seconds added to the stream's time, for a piece of what shots describes")
/* clang-format on */

#undef DEVIGNETTE_NUMBER
#undef DEVIGNETTE_SWITCH
#undef DEVIGNETTE_TEXT
#undef DEVIGNETTE_CHOICE
#undef DEVIGNETTE_VALUE
