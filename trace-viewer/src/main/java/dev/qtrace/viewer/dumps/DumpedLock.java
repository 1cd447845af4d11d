package dev.qtrace.viewer.dumps;

import dev.qtrace.viewer.values.Frame;
import java.util.regex.Pattern;

/**
 * An object that a thread holds or waits for.
 *
 * @param id its address or identity hash. The collector can change an address between two dumps.
 */
public record DumpedLock(String className, String id) {
    /** The id of the lock that the JVM takes to initialize the class. */
    public static final String INITIALIZER = "<clinit>";

    private static final Pattern SYNC = Pattern.compile("\\$\\w*Sync$");

    /** {@code ReentrantLock 0xf82f08f8}. */
    @Override
    public String toString() {
        return SYNC.matcher(Frame.simpleName(className)).replaceFirst("").replace(";", "[]")
                + (id.equals(INITIALIZER) ? "'s initializer" : " 0x" + id);
    }
}
