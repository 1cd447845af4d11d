package dev.qtrace.agent.survey.code;

import java.util.ArrayList;
import java.util.List;

/** What one method does, reduced to its calls, its stores and what it returns. */
final class MethodCode {
    final ClassCode owner;
    final String name;
    final String descriptor;
    final List<Call> calls = new ArrayList<>(0);
    final List<Value> returned = new ArrayList<>(0);

    /** It puts one of its arguments into a field, an array or a collection. */
    boolean storesArgument;

    /** It takes something out of an array or collection in a field. */
    boolean removes;

    MethodCode(ClassCode owner, String name, String descriptor) {
        this.owner = owner;
        this.name = name;
        this.descriptor = descriptor;
    }

    boolean returnsSomething() {
        return !descriptor.endsWith(")V") && !descriptor.endsWith(")Z");
    }
}
