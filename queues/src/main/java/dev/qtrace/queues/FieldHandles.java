package dev.qtrace.queues;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Finds the handles that the CAS methods use. */
final class FieldHandles {
    private FieldHandles() {}

    /** The handle of a field of the class that made the look-up. */
    static VarHandle find(MethodHandles.Lookup lookup, String name, Class<?> type) {
        try {
            return lookup.findVarHandle(lookup.lookupClass(), name, type);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no field " + name + " in " + lookup.lookupClass(), e);
        }
    }
}
