/** Scans one line of JSON, and makes a record from its fields. */
package dev.qtrace.viewer.trace.fields;
