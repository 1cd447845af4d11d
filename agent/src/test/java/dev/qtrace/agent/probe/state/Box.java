package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.Family;
import java.util.Map;

/** Stands for a queue in the tables, which must never ask it anything. */
class Box {
    static void declare() {
        Family family = new Family(Family.Order.FIFO, Family.Depth.COUNTS, "");
        QueueClasses.declare(
                new Declaration(Box.class.getName(), Box.class.getClassLoader(), family, Map.of(), false, true));
    }

    static Box created() {
        Box box = new Box();
        QueueTable.created(box);
        return box;
    }

    @Override
    public boolean equals(Object other) {
        throw new AssertionError("equals");
    }

    @Override
    public int hashCode() {
        throw new AssertionError("hashCode");
    }
}
