/** What rewriting tells the probes: families, operations, CAS sites, and the indexes of counts. */
package dev.qtrace.agent.probe.catalog;
