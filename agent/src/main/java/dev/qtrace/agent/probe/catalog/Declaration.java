package dev.qtrace.agent.probe.catalog;

import java.lang.ref.WeakReference;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A queue class and its fields. Probes read the fields' types here, since reflection would load classes.
 */
public final class Declaration {
    public final String className;
    public final Family family;

    /** The descriptor of each instance field, by name. */
    public final Map<String, String> fields;

    public final boolean usesMonitors;

    /** It has been rewritten. The queues of any other class are only read. */
    public final boolean probed;

    private final @Nullable WeakReference<ClassLoader> loader;

    public Declaration(
            String className,
            @Nullable ClassLoader loader,
            Family family,
            Map<String, String> fields,
            boolean usesMonitors,
            boolean probed) {
        this.probed = probed;
        this.className = className;
        this.loader = loader == null ? null : new WeakReference<>(loader);
        this.family = family;
        this.fields = fields;
        this.usesMonitors = usesMonitors;
    }

    public @Nullable ClassLoader loader() {
        return loader == null ? null : loader.get();
    }

    public boolean isUnloaded() {
        return loader != null && loader.get() == null;
    }

    public boolean describes(String name, @Nullable ClassLoader definer) {
        return className.equals(name) && loader() == definer && !isUnloaded();
    }
}
