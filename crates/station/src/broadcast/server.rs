//! Accepts HTTP connections.
//!
//! Each is served here, and not by a framework, since a slow subscriber's connection must be
//! closed from outside.

use super::routes::Routes;
use crate::error::{Error, Result};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::Notify;

/// Left to itself, the kernel would hold minutes of sound for a subscriber that stopped reading.
const SOCKET_SEND_BUFFER_BYTES: u32 = 48 << 10;
const HTTP_BUFFER_BYTES: usize = 32 << 10;
/// Each subscriber takes a file descriptor, and the usual limit is 1,024.
const FILE_DESCRIPTORS: u64 = 65_536;
const ACCEPT_BACKLOG: u32 = 4096;
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);

/// Opens the station's port.
pub fn listen(address: SocketAddr) -> Result<TcpListener> {
    // If the limit cannot be raised, the station only takes fewer subscribers.
    let _ = rlimit::increase_nofile_limit(FILE_DESCRIPTORS);
    bind(address).map_err(|source| Error::Listen { address, source })
}

fn bind(address: SocketAddr) -> std::io::Result<TcpListener> {
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    socket.set_reuseaddr(true)?;
    socket.set_send_buffer_size(SOCKET_SEND_BUFFER_BYTES)?;
    socket.bind(address)?;
    socket.listen(ACCEPT_BACKLOG)
}

/// Serves every connection that `socket` accepts, for ever.
pub async fn serve(socket: TcpListener, routes: Arc<Routes>) {
    loop {
        let Ok((stream, _peer)) = socket.accept().await else {
            tokio::time::sleep(ACCEPT_RETRY_DELAY).await;
            continue;
        };
        tokio::spawn(serve_connection(stream, routes.clone()));
    }
}

async fn serve_connection(stream: TcpStream, routes: Arc<Routes>) {
    let _ = stream.set_nodelay(true);
    let disconnect = Arc::new(Notify::new());
    let service = service_fn(|request| {
        let response = routes.respond(&request, &disconnect);
        std::future::ready(Ok::<_, Infallible>(response))
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .max_buf_size(HTTP_BUFFER_BYTES)
        .serve_connection(TokioIo::new(stream), service);
    tokio::select! {
        _ = connection => {}
        () = disconnect.notified() => {}
    }
}
