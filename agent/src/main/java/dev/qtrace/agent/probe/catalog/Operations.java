package dev.qtrace.agent.probe.catalog;

import dev.qtrace.agent.probe.control.Copies;
import java.util.Arrays;

/** Names of queue methods. An operation is an int: its index here, with its role in the low bits. */
public final class Operations {
    public static final int INSERTS = 1;
    public static final int REMOVES = 2;
    public static final int OBSERVES = 4;
    public static final int ROLES = INSERTS | REMOVES | OBSERVES;

    public static final int ROLE_BITS = 3;

    private static volatile String[] names = {""};

    public static final int CONSTRUCTOR = register("<init>", INSERTS);
    public static final int RUN_WORKER = register("runWorker", REMOVES);
    public static final int POLL = register("poll", REMOVES);
    public static final int REJECT = register("reject", INSERTS);

    private Operations() {}

    /** Called while a class is rewritten, never by a probe. */
    public static synchronized int register(String name, int role) {
        int index = Arrays.asList(names).indexOf(name);
        if (index < 0) {
            index = names.length;
            names = Copies.with(names, name);
        }
        return index << ROLE_BITS | role;
    }

    /** Empty for operation 0, which stands for none. */
    public static String name(int operation) {
        return names[operation >>> ROLE_BITS];
    }
}
