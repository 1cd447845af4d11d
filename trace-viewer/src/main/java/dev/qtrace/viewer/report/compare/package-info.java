/** Sets the diagnoses of several traces side by side. */
package dev.qtrace.viewer.report.compare;
