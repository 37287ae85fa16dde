#pragma once

#include <string_view>

namespace splitlab::report {

/// The style sheet that is embedded in the HTML report.
inline constexpr std::string_view page_style = R"css(
:root { --ink: #1c2127; --soft: #5a6470; --rule: #d9dde2; --wash: #f5f6f8;
        --good: #0a6b4d; --known: #8a5a00; --bad: #b3261e; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 82rem; padding: 2rem clamp(1rem, 2vw, 3rem) 4rem; color: var(--ink); background: #fff;
       font: 1rem/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1, h2, h3 { font-family: Charter, Georgia, serif; line-height: 1.2; }
h1 { font-size: 2rem; margin: 0 0 .5rem; }
h2 { font-size: 1.7rem; margin: 0 0 .75rem; }
h3 { font-size: 1.35rem; margin: 0 0 .25rem; }
h4 { margin: 2rem 0 .75rem; font-size: .8rem; letter-spacing: .08em; text-transform: uppercase; color: var(--soft); }
article { margin-top: 3.5rem; padding-top: 1.5rem; border-top: 4px solid var(--ink); }
section { margin-top: 3rem; padding-top: 1.25rem; border-top: 1px solid var(--soft); }
p { margin: .4rem 0; max-width: 52rem; }
a { color: #0062a3; text-decoration: none; }
a:hover { text-decoration: underline; }
code, pre { font: .82rem/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: .5rem 0; padding: .7rem .9rem; background: var(--wash); border-radius: 4px; white-space: pre-wrap; }
summary { cursor: pointer; color: var(--soft); font-size: .85rem; }
figure { margin: 1.5rem 0; min-width: 0; }
figcaption { font-weight: 600; margin-bottom: .4rem; }
.note { color: var(--soft); font-size: .85rem; margin: .25rem 0; }
.warning { padding: .5rem .9rem; margin: .75rem 0; border-left: 3px solid var(--known); background: #fdf6e7; }
.good { color: var(--good); } .known { color: var(--known); } .bad { color: var(--bad); font-weight: 600; }
.aside { color: var(--soft); }
.changed { width: fit-content; padding: .05rem .45rem; border-radius: 3px; color: #fff; background: #5b2a86; font-weight: 600; }
.best { font-weight: 700; } .failed { color: var(--soft); font-style: italic; }

.scroll { overflow-x: auto; margin-bottom: .5rem; }
table { border-collapse: collapse; font-size: .82rem; font-variant-numeric: tabular-nums;
        border-top: 2px solid var(--ink); border-bottom: 2px solid var(--ink); }
th, td { padding: .2rem .4rem; text-align: right; white-space: nowrap; }
th { font-weight: 600; vertical-align: bottom; }
thead { border-bottom: 1px solid var(--ink); }
th.group { text-align: center;
           background: linear-gradient(var(--soft), var(--soft)) bottom / calc(100% - 1rem) 1px no-repeat; }
.stub { text-align: left; }
tr.opens { border-top: 1px solid var(--rule); }
tbody tr:hover { background: var(--wash); }

.summary { width: 100%; font-size: .9rem; margin-top: 1.25rem; }
.summary th, .summary td { text-align: left; white-space: normal; overflow-wrap: break-word; vertical-align: top; padding: .4rem .65rem; }
.summary td:first-child { min-width: 14rem; }
.summary .score, .summary .group { text-align: center; }
.summary th { vertical-align: bottom; }
.summary td.score { width: 6.5rem; font-weight: 600; }
.summary .apart { width: 10rem; white-space: nowrap; border-left: 1px solid var(--soft); }
.summary tbody tr { border-top: 1px solid var(--rule); }
.summary .note { display: block; margin: 0; }

.findings { font: 1.1rem/1.5 Charter, Georgia, serif; }
.findings .item { display: list-item; margin-left: 1.25rem; }
.scorecard { max-width: 60rem; padding: .75rem 1rem; font-size: .95rem; background: var(--wash); border-radius: 4px; }

.claim { margin: .9rem 0; padding-left: .9rem; border-left: 3px solid currentColor; max-width: 60rem; font-weight: 400; }
.claim p, .claim pre { color: var(--ink); margin: .15rem 0; max-width: none; }
.claim p.note { color: var(--soft); }
.verdict { font-weight: 700; font-size: .85rem; }

.plots { display: grid; gap: 1.5rem 2rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 28rem), 1fr)); }
.plots figure { margin: 0; }
.plots svg { display: block; width: 100%; max-width: 44rem; height: auto; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem; margin: .75rem 0; font-size: .85rem; }
dt { color: var(--soft); } dd { margin: 0; }

@media (max-width: 40rem) { .scorecard { display: block; } }
@media print { article + article, section { break-before: page; } figure, .claim { break-inside: avoid; } details { display: none; } }
)css";

}  // namespace splitlab::report
