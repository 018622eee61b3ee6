// The Runge-Kutta pair of orders 5 and 4, with its free interpolant of order 4, from
// Ch. Tsitouras, Computers & Mathematics with Applications 62 (2011), 770-775.
#pragma once

#include <array>

namespace seirc::tableau {

inline constexpr int stages = 7;  // the last is the first of the next step

// Row i gives the input of stage i + 2; the last row is the solution.
inline constexpr double a[stages - 1][stages - 1] = {
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383},
    {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
     2.324710524099774}};

// The difference between the two orders.
inline constexpr double error[stages] = {-0.001780011052225777, -0.0008164344596567469, 0.007880878010261995,
                                         -0.1447110071732629,   0.5823571654525552,     -0.45808210592918697,
                                         0.015151515151515152};

// y(t + xh) = y + h Σ_i k_i Σ_p dense[i][p] x^(p+1)
inline constexpr double dense[stages][4] = {{1, -2.763706197274826, 2.9132554618219126, -1.0530884977290216},
                                            {0, 0.1317, -0.2234, 0.1017},
                                            {0, 3.9302962368947516, -5.941033872131505, 2.490627285651253},
                                            {0, -12.411077166933676, 30.33818863028232, -16.548102889244902},
                                            {0, 37.50931341651104, -88.1789048947664, 47.37952196281928},
                                            {0, -27.896526289197286, 65.09189467479366, -34.87065786149661},
                                            {0, 1.5, -4, 2.5}};

// The factor on each slope, at the fraction x of a step of h.
inline std::array<double, stages> weights_at(double x, double h) {
  std::array<double, stages> weights;
#pragma GCC unroll 7
  for (int stage = 0; stage < stages; ++stage) {
    const double* p = dense[stage];
    weights[stage] = h * x * (p[0] + x * (p[1] + x * (p[2] + x * p[3])));
  }
  return weights;
}

}  // namespace seirc::tableau
