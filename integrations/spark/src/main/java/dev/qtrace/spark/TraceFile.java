package dev.qtrace.spark;

import java.io.Serializable;
import java.net.URI;

/**
 * A file that is named as a trace is.
 *
 * @param folder its folder within the job's, ending in a slash; empty at the top
 */
record TraceFile(URI uri, String folder, String name) implements Serializable {

    String relativeName() {
        return folder + name;
    }
}
