/** Measures how fast the page is made, opens and pans. */
package dev.qtrace.benchmarks.page;
