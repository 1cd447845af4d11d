/** Scans one line of JSON into the fields that the viewer knows. */
package dev.qtrace.viewer.trace.fields;
