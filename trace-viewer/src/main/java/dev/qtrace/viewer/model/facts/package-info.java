/** Turns the model of a trace into facts. */
package dev.qtrace.viewer.model.facts;
