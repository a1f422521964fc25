#include "stages/look/camera.h"

#include <numeric>

#include "stages/base/numbers.h"
#include "stages/base/wide.h"
#include "stages/look/opencv.h"

namespace sonoreel {
namespace {

constexpr int kWidth = View::kWidth;
constexpr int kHeight = View::kHeight;
constexpr int kCell = View::kCell;
constexpr float kMiddleX = (kWidth - 1) / 2.F;
constexpr float kMiddleY = (kHeight - 1) / 2.F;

cv::Mat matrix_of(const View::Plane& plane) { return {kHeight, kWidth, CV_8U, const_cast<uint8_t*>(plane.data())}; }

// The sums of Lucas and Kanade's equations over one cell. A change in its mean brightness is left out.
struct Cell {
  float x, y;  // from the centre
  float xx, xy, yy, xt, yt, tt;

  float texture() const { return xx + yy; }
  // What is left of the difference if the cell is moved further, as the square of a distance in pixels.
  float error(float u = 0, float v = 0) const {
    return (tt + 2 * (u * xt + v * yt) + u * u * xx + 2 * u * v * xy + v * v * yy) / texture();
  }
};

// Those that have some texture.
SONOREEL_WIDE std::vector<Cell> compare(const View::Plane& before, const View::Plane& after) {
  constexpr float kLeastTexture = 0.5F * kCell * kCell;
  std::vector<Cell> cells;
  for (int top = 0; top < kHeight; top += kCell) {
    std::array<std::array<float, kWidth>, 9> columns{};
    for (int y = std::max(top, 1); y < std::min(top + kCell, kHeight - 1); ++y) {
      for (int x = 1; x < kWidth - 1; ++x) {
        const int i = y * kWidth + x;
        const auto dx = 0.5F * static_cast<float>(after[i + 1] - after[i - 1]);
        const auto dy = 0.5F * static_cast<float>(after[i + kWidth] - after[i - kWidth]);
        const auto dt = static_cast<float>(after[i] - before[i]);
        const std::array terms = {dx * dx, dx * dy, dy * dy, dx * dt, dy * dt, dt * dt, dx, dy, dt};
        for (size_t term = 0; term < terms.size(); ++term) columns[term][x] += terms[term];
      }
    }
    for (int left = 0; left < kWidth; left += kCell) {
      const auto sum = [&](int term) { return std::reduce(&columns[term][left], &columns[term][left] + kCell); };
      const auto centred = [&](int term, int a, int b) { return sum(term) - sum(a) * sum(b) / (kCell * kCell); };
      const Cell cell{static_cast<float>(left) + (kCell - 1) / 2.F - kMiddleX,
                      static_cast<float>(top) + (kCell - 1) / 2.F - kMiddleY,
                      centred(0, 6, 6),
                      centred(1, 6, 7),
                      centred(2, 7, 7),
                      centred(3, 6, 8),
                      centred(4, 7, 8),
                      centred(5, 8, 8)};
      if (cell.texture() > kLeastTexture) cells.push_back(cell);
    }
  }
  return cells;
}

// The cells that a comparison finds all but matched, softly counted.
float agreement(const std::vector<Cell>& cells) {
  float sum = 0;
  for (const Cell& cell : cells) sum += 1 / (1 + cell.error() / 0.1F);
  return sum;
}

// Adds the further move that most cells agree on, by reweighted least squares.
void correct(CameraMove& move, const std::vector<Cell>& cells) {
  cv::Vec<float, 6> change;
  for (const float tolerance : {0.5F, 0.1F, 0.03F}) {
    // With little to go on, the move stays small, and plain.
    auto normal = cv::Matx66f::diag({0.2F, 1000, 1000, 0.2F, 1000, 1000});
    cv::Vec<float, 6> pull;
    for (const Cell& cell : cells) {
      const cv::Vec3f place(1, cell.x, cell.y);
      const float error =
          cell.error(place.dot({change[0], change[1], change[2]}), place.dot({change[3], change[4], change[5]}));
      const float weight = 1 / (cell.texture() * square(1 + error / tolerance));
      for (int i = 0; i < 3; ++i) {
        pull[i] -= weight * place[i] * cell.xt;
        pull[3 + i] -= weight * place[i] * cell.yt;
        for (int j = 0; j < 3; ++j) {
          const float both = weight * place[i] * place[j];
          normal(i, j) += both * cell.xx;
          normal(i, 3 + j) = normal(3 + i, j) += both * cell.xy;
          normal(3 + i, 3 + j) += both * cell.yy;
        }
      }
    }
    change = normal.solve(pull, cv::DECOMP_CHOLESKY);
  }
  for (int i = 0; i < 3; ++i) move.right[i] += change[i], move.down[i] += change[3 + i];
}

void warp(const CameraMove& move, const cv::Mat& from, const cv::Mat& to) {
  const auto [x, y] = move.at(0, 0);
  cv::warpAffine(from, to, cv::Matx23f(1 - move.right[1], -move.right[2], -x, -move.down[1], 1 - move.down[2], -y),
                 {kWidth, kHeight}, cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
}

}  // namespace

View::View(const Raster& frame) {
  cv::Mat soft;
  cv::GaussianBlur(view(frame.resized(kWidth, kHeight)), soft, {3, 3}, 0);
  std::array planes = {matrix_of(colours[0]), matrix_of(colours[1]), matrix_of(colours[2])};
  cv::split(soft, planes.data());
  cv::cvtColor(soft, matrix_of(luma), cv::COLOR_RGB2GRAY);
}

std::array<float, 2> CameraMove::at(float x, float y) const {
  return {right[0] + right[1] * (x - kMiddleX) + right[2] * (y - kMiddleY),
          down[0] + down[1] * (x - kMiddleX) + down[2] * (y - kMiddleY)};
}

View::Plane CameraMove::carry(const View::Plane& plane) const {
  View::Plane moved;
  warp(*this, matrix_of(plane), matrix_of(moved));
  return moved;
}

// Finding the places is most of the work, so the planes go together.
View CameraMove::carry(const View& view) const {
  View moved = view;
  if (is_still()) return moved;
  std::array planes = {matrix_of(moved.colours[0]), matrix_of(moved.colours[1]), matrix_of(moved.colours[2]),
                       matrix_of(moved.luma)};
  cv::Mat before;
  cv::merge(planes.data(), planes.size(), before);
  const cv::Mat after(before.size(), before.type());
  warp(*this, before, after);
  cv::split(after, planes.data());
  return moved;
}

CameraMove find_camera_move(const View& before, const View& after, const Drift& guess) {
  std::vector<Cell> cells = compare(before.luma, after.luma);
  // Texture that is scarce, or all in one place, is an object on a plain ground.
  if (count(cells) < View::kCells / 6) return {};
  const auto [leftmost, rightmost] = std::ranges::minmax(cells, {}, &Cell::x);
  if (rightmost.x - leftmost.x < 0.6F * kWidth) return {};
  CameraMove move;
  const CameraMove guessed{{guess.x * kWidth, guess.zoom, 0}, {-guess.y * kHeight, 0, guess.zoom}};
  const auto reach = [](const CameraMove& m) {
    return std::hypot(m.right[0], m.down[0]) + kMiddleX * (std::abs(m.right[1]) + std::abs(m.down[1])) +
           kMiddleY * (std::abs(m.right[2]) + std::abs(m.down[2]));
  };
  if (reach(guessed) > 0.4F) {
    std::vector<Cell> moved = compare(guessed.carry(before.luma), after.luma);
    if (agreement(moved) > agreement(cells)) cells = std::move(moved), move = guessed;
  }
  correct(move, cells);
  return reach(move) < 0.06F ? CameraMove() : move;
}

}  // namespace sonoreel
