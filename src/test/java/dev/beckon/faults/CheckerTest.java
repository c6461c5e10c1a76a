package dev.beckon.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.beckon.records.Action;
import dev.beckon.records.Command;
import dev.beckon.records.Reason;
import dev.beckon.records.State;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class CheckerTest {
  private static Command assign(String station, long fence) {
    return Command.newBuilder()
        .setAction(Action.ASSIGN)
        .setStation(station)
        .setRobot("r1")
        .setFence(fence)
        .setReason(Reason.INDEX)
        .setIndex(1)
        .setProvisional(false)
        .setIndexable(true)
        .setState(State.FAULT)
        .setSince(Instant.EPOCH)
        .setTask(1)
        .setTime(Instant.EPOCH)
        .build();
  }

  @Test
  void catchesAPlantedDoubleAssignment() {
    var checker = new Checker();
    checker.accept(assign("s1", 1));

    assertThatThrownBy(() -> checker.accept(assign("s2", 2)))
        .hasMessageContaining("OneStationPerRobot");
  }

  @Test
  void aFleetThatItHasNotSeenIsNotSettled() {
    assertThatThrownBy(() -> new Checker().assertSettled(List.of("north")))
        .hasMessageContaining("the stations of north");
  }
}
