package dev.qtrace.agent.survey.code;

import org.jspecify.annotations.Nullable;

/** Where a value on the operand stack came from, as far as one method shows. */
final class Value {
    enum Kind {
        UNKNOWN,
        NULL,
        THIS,
        CLASS,
        PARAMETER,
        FIELD,
        /** What a call returned, or a constructor made. */
        RESULT,
        LAMBDA
    }

    static final Value UNKNOWN = new Value(Kind.UNKNOWN, "");
    static final Value NULL = new Value(Kind.NULL, "");
    static final Value[] NONE = {};

    final Kind kind;

    /** The binary name of its static type, or of the class for a class literal; empty if unknown. */
    final String type;

    /** For a field: the class that the instruction names, and the field, with {@code []} for an element of it. */
    String owner = "";

    String field = "";

    /** For a field that is being assigned: the new value. */
    Value stored = this;

    /** For a parameter: its method, and its place among the declared ones. */
    @Nullable
    MethodCode method;

    int index;

    /** For a result its call, and for a lambda the call that it makes. */
    @Nullable
    Call call;

    Value(Kind kind, String type) {
        this.kind = kind;
        this.type = type;
    }

    static Value field(String owner, String field, String type) {
        Value value = new Value(Kind.FIELD, type);
        value.owner = owner;
        value.field = field;
        return value;
    }

    /** An element of the array or collection, or the content of the holder, that this is. */
    Value element() {
        return kind != Kind.FIELD ? UNKNOWN : field(owner, field.endsWith("[]") ? field : field + "[]", "");
    }

    /** The value where two paths through the code meet. */
    Value merge(Value other) {
        if (this == other || other.kind == Kind.NULL) {
            return this;
        }
        boolean sameField = kind == Kind.FIELD && owner.equals(other.owner) && field.equals(other.field);
        return kind == Kind.NULL || sameField ? other : UNKNOWN;
    }
}
