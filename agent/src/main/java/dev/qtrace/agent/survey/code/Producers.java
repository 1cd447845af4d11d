package dev.qtrace.agent.survey.code;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Tells ASM's analyzer which instructions can have made each value. It looks through copies and casts. */
final class Producers extends SourceInterpreter {
    /** No instruction makes a parameter, so one stands in for each, in their order. {@code this} is the first. */
    final List<AbstractInsnNode> parameters = new ArrayList<>();

    Producers() {
        super(Opcodes.ASM9);
    }

    @Override
    public SourceValue newParameterValue(boolean onInstance, int local, Type type) {
        AbstractInsnNode standIn = new InsnNode(Opcodes.NOP);
        parameters.add(standIn);
        return new SourceValue(type.getSize(), standIn);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode instruction, SourceValue value) {
        return value;
    }

    @Override
    public SourceValue unaryOperation(AbstractInsnNode instruction, SourceValue value) {
        return instruction.getOpcode() == Opcodes.CHECKCAST ? value : super.unaryOperation(instruction, value);
    }
}
