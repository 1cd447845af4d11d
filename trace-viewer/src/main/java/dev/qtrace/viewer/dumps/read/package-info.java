/** Finds thread dumps in files and logs. Each dialect has a class. */
package dev.qtrace.viewer.dumps.read;
