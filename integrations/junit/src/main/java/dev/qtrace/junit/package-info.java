/** The JUnit extension: follows each test and its threads, and puts the diagnosis into its failure. */
package dev.qtrace.junit;
