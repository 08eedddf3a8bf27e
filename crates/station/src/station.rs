//! Starts the stages that this process is to run.

use crate::broadcast::{self, Feeder, Hub, PacketBuffer, Pages, Routes};
use crate::entries::PACKET_SECONDS;
use crate::error::{Error, Result};
use crate::options::{Options, Source, Stage};
use crate::queues::{MemoryQueues, Queues, RedisQueues};
use crate::stages::{pick, plan, render};
use crate::supervisor::Supervisor;
use std::net::SocketAddr;
use std::sync::Arc;

/// Runs the stages in `options`, and starts each again whenever it fails.
///
/// It returns only on a failure that a restart would not mend. The process may be ended at any
/// moment. `on_air` is called with the broadcaster's address, once that accepts connections.
pub fn run(options: Options, on_air: impl Fn(SocketAddr)) -> Result<()> {
    let station = Station {
        connect: connector(&options.source, &options.name)?,
        sound_capacity: (f64::from(options.buffer_seconds) / PACKET_SECONDS).ceil() as usize,
        name: options.name,
        source: options.source,
        pages: options.pages,
        supervisor: Supervisor::new(),
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let _runtime_context = runtime.enter();

    for stage in options.stages {
        station.start(stage, &on_air)?;
    }
    runtime.block_on(station.supervisor.wait())
}

/// Opens the queues. A stage calls it at every start, so that a broken connection is replaced.
type Connect = Arc<dyn Fn() -> Result<Box<dyn Queues>> + Send + Sync>;

fn connector(source: &Source, station_name: &str) -> Result<Connect> {
    match source {
        Source::Redis { url } => {
            let client = redis::Client::open(url.as_str()).map_err(Error::RedisUrl)?;
            let station_name = station_name.to_owned();
            Ok(Arc::new(move || {
                Ok(Box::new(RedisQueues::connect(&client, &station_name)?))
            }))
        }
        Source::Memory { heard_file } => {
            let mut queues = MemoryQueues::new(heard_file.clone());
            // A damaged file stops the station here. Later, its stage would only be restarted.
            queues.heard_counts()?;
            Ok(Arc::new(move || Ok(Box::new(queues.clone()))))
        }
        Source::Relay { .. } => Ok(Arc::new(|| Err(Error::RelayHasNoQueues))),
    }
}

/// What the stages of one process share.
struct Station {
    name: String,
    source: Source,
    pages: Pages,
    connect: Connect,
    /// The most packets that the queue of sound holds.
    sound_capacity: usize,
    supervisor: Supervisor,
}

impl Station {
    fn start(&self, stage: Stage, on_air: impl Fn(SocketAddr)) -> Result<()> {
        match stage {
            Stage::Pick { catalog, request } => {
                self.supervise("pick", move |queues| pick::run(queues, &catalog, &request));
            }
            Stage::Plan { media } => {
                self.supervise("plan", move |queues| plan::run(queues, &media));
            }
            Stage::Render { media } => {
                let capacity = self.sound_capacity;
                self.supervise("render", move |queues| {
                    render::run(queues, &media, capacity)
                });
            }
            Stage::Broadcast { address } => {
                let socket = broadcast::listen(address)?;
                on_air(socket.local_addr()?);
                let hub = Arc::new(Hub::default());
                let routes = Routes {
                    hub: hub.clone(),
                    station_name: self.name.clone(),
                    pages: self.pages.clone(),
                };
                tokio::spawn(broadcast::serve(socket, Arc::new(routes)));
                self.supply_with_packets(hub);
            }
        }
        Ok(())
    }

    /// Starts what brings packets to `hub`: a relay, or a feeder and a pacer.
    fn supply_with_packets(&self, hub: Arc<Hub>) {
        if let Source::Relay { url } = &self.source {
            let url = url.clone();
            self.supervisor
                .spawn("relay", move || broadcast::relay(&url, &hub));
            return;
        }
        let buffer = Arc::new(PacketBuffer::default());
        tokio::spawn(broadcast::pace(buffer.clone(), hub.clone()));
        let mut feeder = Feeder::new(buffer, hub, self.sound_capacity);
        self.supervise("broadcast", move |queues| feeder.run(queues));
    }

    /// Keeps a stage running, with the queues opened anew at every start.
    fn supervise(
        &self,
        stage: &'static str,
        mut work: impl FnMut(&mut dyn Queues) -> Result<()> + Send + 'static,
    ) {
        let connect = self.connect.clone();
        self.supervisor.spawn(stage, move || work(&mut *connect()?));
    }
}
