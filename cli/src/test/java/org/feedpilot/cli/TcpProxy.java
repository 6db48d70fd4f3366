package org.feedpilot.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.feedpilot.agent.runtime.DaemonThreads;

/**
 * A loopback proxy that can be cut. While it is, nothing passes and no connection fails, and
 * afterwards all that was sent meanwhile arrives: the worst that a network does.
 */
final class TcpProxy implements AutoCloseable {
  /** Sees one connection's bytes as they are passed on. */
  interface Tap {
    void passed(boolean toServer, byte[] bytes, int count);
  }

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private volatile CountDownLatch open = new CountDownLatch(0);

  TcpProxy(int target, Supplier<Tap> taps) throws IOException {
    inBackground(
        () -> {
          while (true) {
            Socket client = listener.accept();
            inBackground(() -> connect(client, target, taps.get()));
          }
        });
  }

  int port() {
    return listener.getLocalPort();
  }

  void cut() {
    open = new CountDownLatch(1);
  }

  void mend() {
    open.countDown();
  }

  private Void connect(Socket client, int target, Tap tap)
      throws IOException, InterruptedException {
    sockets.add(client);
    try (client) {
      open.await();
      try (var server = new Socket(InetAddress.getLoopbackAddress(), target)) {
        inBackground(() -> copy(server, client, tap, false));
        return copy(client, server, tap, true);
      }
    } finally {
      sockets.remove(client);
    }
  }

  private Void copy(Socket from, Socket to, Tap tap, boolean toServer)
      throws IOException, InterruptedException {
    byte[] buffer = new byte[1 << 16];
    to.setTcpNoDelay(true);
    try (to) {
      for (int count = 0; count >= 0; count = from.getInputStream().read(buffer)) {
        open.await();
        tap.passed(toServer, buffer, count);
        to.getOutputStream().write(buffer, 0, count);
      }
      open.await();
    }
    return null;
  }

  /** A socket that closes ends its task, and that is no failure. */
  private static void inBackground(Callable<Void> work) {
    new DaemonThreads("proxy").newThread(new FutureTask<>(work)).start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    mend();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
