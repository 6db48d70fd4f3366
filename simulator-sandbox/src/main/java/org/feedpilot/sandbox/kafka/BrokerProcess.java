package org.feedpilot.sandbox.kafka;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/** The child of a {@link LocalBroker}, and the only class that needs the broker's jars. */
final class BrokerProcess {
  private BrokerProcess() {}

  /** Takes the folder that holds the settings, and the cluster's id. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> LocalBroker.remove(folder)));
    new Thread(BrokerProcess::exitWithParent).start();
    try {
      String settings = folder.resolve(LocalBroker.SETTINGS).toString();
      String id = Uuid.fromString(arguments[1]).toString();
      StorageTool.execute(
          new String[] {"format", "--ignore-formatted", "--cluster-id=" + id, "-c", settings},
          System.err);
      new KafkaRaftServer(KafkaConfig.fromProps(Utils.loadProps(settings)), Time.SYSTEM).startup();
      System.out.println(LocalBroker.READY);
    } catch (RuntimeException | LinkageError e) {
      System.out.println(LocalBroker.FAILED + root(e));
      System.exit(1);
    }
  }

  /** However the parent ends, the system closes its end of this pipe. */
  private static void exitWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe says the same.
    }
    System.exit(0);
  }

  private static Throwable root(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? failure : root(cause);
  }
}
