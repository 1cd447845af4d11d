package dev.qtrace.agent.survey.heap;

import java.lang.ref.WeakReference;

/** A field that holds a reference. */
final class Slot {
    /** The name of the class that declares it. */
    final String owner;

    final String name;
    final String descriptor;
    final long offset;
    final boolean isStatic;
    final boolean inJdk;

    /** A compiler made it: an outer instance, or a captured variable. */
    final boolean synthetic;

    /** The walk has seen an object in it. */
    boolean filled;

    /** How many objects the walk has taken in below this field, less a credit for those of new classes. */
    int spent;

    private final WeakReference<Class<?>> declarer;

    Slot(Class<?> owner, String name, String descriptor, long offset, boolean isStatic) {
        this.owner = owner.getName();
        declarer = new WeakReference<>(owner);
        this.name = name;
        this.descriptor = descriptor;
        this.offset = offset;
        this.isStatic = isStatic;
        inJdk = Layout.isInJdk(owner);
        synthetic =
                name.startsWith("this$") || name.startsWith("val$") || name.startsWith("arg$") || name.startsWith("$");
    }

    boolean isOf(Class<?> type) {
        return declarer.get() == type;
    }

    boolean isIn(Object object) {
        Class<?> type = declarer.get();
        return type != null && type.isInstance(object);
    }

    String key() {
        return owner + "." + name;
    }
}
