package dev.qtrace.agent.survey.facts;

import org.jspecify.annotations.Nullable;

/** The field by which a person would know an object. */
public final class FieldPath {
    /** {@code Owner.field}, and {@code []} after it if the field holds a collection of such objects. */
    public final String path;

    /** The full name of the class that declares the field. */
    public final String owner;

    /** The path of the object that has the field. */
    public final @Nullable String via;

    public FieldPath(String owner, String field, @Nullable String via) {
        this.path = describe(owner, field);
        this.owner = owner;
        this.via = via;
    }

    /** An anonymous or local class goes by the name of the class around it. */
    private static String describe(String owner, String field) {
        int end = owner.length();
        int start = Math.max(owner.lastIndexOf('.'), owner.lastIndexOf('$')) + 1;
        while (start > 1
                && owner.charAt(start - 1) == '$'
                && (start == end || Character.isDigit(owner.charAt(start)))) {
            end = start - 1;
            start = Math.max(owner.lastIndexOf('.', end - 1), owner.lastIndexOf('$', end - 1)) + 1;
        }
        return owner.substring(start, end) + "." + field;
    }
}
