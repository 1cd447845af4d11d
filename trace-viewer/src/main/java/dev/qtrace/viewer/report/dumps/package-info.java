/** What is reported of thread dumps, in any output. */
package dev.qtrace.viewer.report.dumps;
