package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.jvm.Fields;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A field that holds a reference, an int or a long. */
final class Slot {
    /** The name of the class that declares it. */
    final String owner;

    final String name;
    final String descriptor;
    final long offset;
    final boolean isStatic;
    final boolean inJdk;

    /** A compiler made it: an outer instance, a captured variable, or in Kotlin a suspended function's local or an atomic. */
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
        synthetic = Text.startsWithAny(name, "this$", "val$", "arg$", "L$", "$") || name.endsWith("$volatile");
    }

    boolean holdsReference() {
        return descriptor.length() > 1;
    }

    /** Its value in an object that has it. An int or a long comes as a {@code Long}. */
    @Nullable
    Object in(Object holder) {
        return holdsReference()
                ? Fields.follow(holder, offset)
                : (Object) (descriptor.equals("I") ? Fields.getInt(holder, offset) : Fields.getLong(holder, offset));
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
