#include "optics/calibrate/blobs.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "app/failure.h"
#include "core/error.h"

namespace optics {
namespace {

/// A share of the picture that is dark even if the blobs nearly touch.
constexpr double kDarkShare = 0.2;

/// A blob's outline, as a share of the brightest. A cat's eye loses more area than brightness, so
/// this finds the corners of the darkest lens.
constexpr double kOutline = 0.1;

/// Standard deviations of the noise that the brightest blob must reach.
constexpr double kLeastContrast = 10;

/// An area under this share of a usual blob's is dust or a hot pixel.
constexpr double kSpeck = 0.05;

/// A blob this many times the usual length is two.
constexpr double kDoubled = 1.7;

/// A share of a blob's pixels. So few, clipped, take no light to speak of.
constexpr double kMostClippedInBlob = 0.02;

/// How far a blob's faint skirt reaches past its outline: in pixels, and in its own lengths.
constexpr int kLeastSkirt = 2;
constexpr double kSkirt = 0.06;

struct Region {
  int length() const { return std::max(box.width, box.height); }

  int label;
  cv::Rect box;
  int area;
};

template <class... Parts>
[[noreturn]] void fail(const Picture& picture, const Parts&... parts) {
  throw app::Failure(dv::join(picture.name(), ": ", parts...));
}

std::vector<Region> segment(const Picture& picture, const cv::Mat1f& grey, cv::Mat1i& labels) {
  cv::Mat1f smooth;
  cv::medianBlur(grey, smooth, 3);
  const double dark = quantile(smooth.reshape(1, 1), kDarkShare);
  const double contrast = cv::norm(smooth, cv::NORM_INF) - dark;
  if (contrast <= kLeastContrast * noise_in(grey)) {
    fail(picture, "no points stand out; photograph `devignette calibrate pattern` out of focus, ",
         "in a dark room, with a longer exposure");
  }
  cv::Mat1i stats;
  cv::Mat centroids;
  const int count = cv::connectedComponentsWithStats(smooth > dark + kOutline * contrast, labels,
                                                     stats, centroids);
  std::vector<Region> regions;
  for (int label = 1; label < count; ++label) {
    const int* row = stats[label];
    regions.push_back({label,
                       {row[cv::CC_STAT_LEFT], row[cv::CC_STAT_TOP], row[cv::CC_STAT_WIDTH],
                        row[cv::CC_STAT_HEIGHT]},
                       row[cv::CC_STAT_AREA]});
  }
  return regions;
}

/// Judges by the largest regions, since specks may outnumber the points.
void drop_specks(std::vector<Region>& regions, const PointGrid& grid) {
  std::vector<Region> largest = regions;
  std::ranges::sort(largest, std::greater(), &Region::area);
  const int usual = largest[std::min<size_t>(largest.size(), grid.count()) / 2].area;
  std::erase_if(regions, [&](const Region& region) { return region.area < kSpeck * usual; });
}

void check_regions(const Picture& picture, const std::vector<Region>& regions,
                   const cv::Mat1i& labels, const PointGrid& grid) {
  const auto count = [&](auto test) { return std::ranges::count_if(regions, test); };
  const cv::Mat1b white = clipped(picture.light());
  const auto burnt = count([&](const Region& region) {
    return cv::countNonZero(white(region.box) & (labels(region.box) == region.label)) >
           kMostClippedInBlob * region.area;
  });
  if (burnt > 0) {
    fail(picture, "points are clipped to white (", burnt, " of ", regions.size(),
         "); shorten the exposure or dim the screen");
  }

  std::vector<float> lengths(regions.size());
  std::ranges::transform(regions, lengths.begin(), &Region::length);
  const double widest_cell =
      static_cast<double>(std::max(labels.cols, labels.rows)) / std::max(grid.columns, grid.rows);
  const double longest = std::min(kDoubled * quantile(lengths, 0.5), widest_cell);
  if (std::ssize(regions) < grid.count() && std::ranges::max(lengths) > longest) {
    fail(picture, "points overlap; focus nearer to the screen, or use a pattern with fewer ",
         "--columns and --rows");
  }

  const cv::Rect inside(1, 1, labels.cols - 2, labels.rows - 2);
  const auto cut = count([&](const Region& region) { return (region.box & inside) != region.box; });
  if (cut > 0) {
    fail(picture, "points are cut by the picture's edge (", cut, " of ", regions.size(),
         "); step back until all are whole");
  }

  if (std::ssize(regions) == grid.count()) return;
  fail(picture, "found ", regions.size(), " points, not ", grid.count(), "; ",
       std::ssize(regions) < grid.count() ? "get the whole pattern into view"
                                          : "hide other lights and reflections",
       ", or give the pattern's --columns and --rows");
}

Blob measure(const cv::Mat1f& grey, const cv::Mat1i& labels, const Region& region) {
  const int skirt = std::max(kLeastSkirt, cvRound(kSkirt * region.length()));
  const cv::Rect around = widened(region.box, 2 * skirt, grey.size());
  const cv::Mat disc = cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * skirt + 1, 2 * skirt + 1});
  const cv::Mat1b own = labels(around) == region.label;
  const cv::Mat1b others = (labels(around) != 0) & ~own;
  cv::Mat1b reach;
  cv::Mat1b lit;
  cv::dilate(own, reach, disc);
  cv::dilate(own | others, lit, disc);

  // A screen's black glows, and the lens darkens that too, so each blob has its own background.
  cv::Mat1f patch = grey(around) - cv::mean(grey(around), ~lit)[0];
  patch.setTo(0, ~reach | others);
  const cv::Rect box = widened(region.box, skirt, grey.size());
  patch = patch(box - around.tl()).clone();
  const cv::Moments moments = cv::moments(patch);
  return {box,
          patch,
          {box.x + moments.m10 / moments.m00, box.y + moments.m01 / moments.m00},
          moments.m00};
}

}  // namespace

std::vector<Blob> find_blobs(const Picture& picture, const PointGrid& grid) {
  const cv::Mat1f grey = luminance(picture.light());
  cv::Mat1i labels;
  std::vector<Region> regions = segment(picture, grey, labels);
  drop_specks(regions, grid);
  check_regions(picture, regions, labels, grid);

  std::vector<Blob> blobs;
  for (const Region& region : regions) {
    const Blob& blob = blobs.emplace_back(measure(grey, labels, region));
    if (blob.light <= 0 || !cv::Rect2d(blob.box).contains(blob.centre)) {
      fail(picture, "a point is lost in the light around it; darken the room");
    }
  }
  return blobs;
}

}  // namespace optics
