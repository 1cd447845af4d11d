/** The last minutes of an endless trace, as a model and as a trace of their own, in memory that does not grow. */
package dev.qtrace.viewer.model.window;
