/** Folds the records of a trace into one model, in bounded memory. */
package dev.qtrace.viewer.model;
