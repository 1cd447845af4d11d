package dev.qtrace.agent.instrument.plan;

import java.util.Collections;
import java.util.function.Predicate;

/** The options that decide how classes are rewritten. */
public final class Selection {
    /** Gives no class a probe. */
    public static final Selection NOTHING =
            new Selection(new Glob(Collections.emptyList()), new Glob(Collections.singletonList("*")), false);

    /** With {@code detail=full}, locks and CASes get more probes. */
    public final boolean steps;

    private final Glob include;
    private final Predicate<String> exclude;

    public Selection(Glob include, Predicate<String> exclude, boolean steps) {
        this.include = include;
        this.exclude = exclude;
        this.steps = steps;
    }

    public Selection withoutSteps() {
        return new Selection(include, exclude, false);
    }

    boolean includes(String internalName) {
        return !include.isEmpty() && include.test(internalName.replace('/', '.'));
    }

    public boolean excludes(String internalName) {
        return exclude.test(internalName.replace('/', '.'));
    }

    /** Whether both select the class alike. Its plan also depends on the classes around it, and on its superclasses. */
    public boolean agreesWith(Selection other, Class<?> type) {
        for (Class<?> ancestor = type;
                ancestor != null && ancestor != Object.class;
                ancestor = ancestor.getSuperclass()) {
            String name = ancestor.getName();
            for (int end = name.length(); end > 0; end = name.lastIndexOf('$', end - 1)) {
                String nest = name.substring(0, end);
                if (includes(nest) != other.includes(nest) || excludes(nest) != other.excludes(nest)) {
                    return false;
                }
            }
        }
        return true;
    }
}
