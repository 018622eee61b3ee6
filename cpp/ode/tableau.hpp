// The Runge-Kutta pair of orders 5 and 4, with its free interpolant of order 4, from
// Ch. Tsitouras, Computers & Mathematics with Applications 62 (2011), 770-775.
#pragma once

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

// The interpolant is the quartic in x, the fraction of a step, that has the right value and slope at both
// ends, and h Σ_i quartic[i] k_i for its factor on x⁴.
inline constexpr double quartic[stages] = {
    -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928,
    -34.87065786149661,  2.5};

}  // namespace seirc::tableau
