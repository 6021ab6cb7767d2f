use sqlx::SqlitePool;
use sqlx::sqlite::SqlitePoolOptions;
use thisproblem::{AppError, SqlxResultExt, StoredFailure};

use crate::model::{Line, NewOrder, Order};
use crate::reports::Report;

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS orders (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        reference TEXT NOT NULL UNIQUE,
        contact_email TEXT,
        is_shipped BOOLEAN NOT NULL DEFAULT FALSE
    );
    CREATE TABLE IF NOT EXISTS lines (
        order_id INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE,
        sku TEXT NOT NULL,
        qty INTEGER NOT NULL
    );
    CREATE TABLE IF NOT EXISTS reports (id INTEGER PRIMARY KEY AUTOINCREMENT, cents INTEGER, failure TEXT);
    INSERT OR IGNORE INTO orders (id, reference, is_shipped) VALUES (1, 'A-1', TRUE);
    INSERT INTO lines SELECT 1, 'tea', 2 WHERE NOT EXISTS (SELECT * FROM lines);
";

#[derive(Clone)]
pub(crate) struct Store(SqlitePool);

impl Store {
    pub(crate) async fn open(url: &str) -> Result<Self, AppError> {
        // A database in memory lives only as long as its connection.
        let options = SqlitePoolOptions::new().max_connections(1).test_before_acquire(false);
        let pool = options.idle_timeout(None).max_lifetime(None).connect(url).await?;
        sqlx::raw_sql(SCHEMA).execute(&pool).await?;
        Ok(Self(pool))
    }

    pub(crate) async fn insert(&self, order: NewOrder) -> Result<Order, AppError> {
        let NewOrder { reference, contact_email, lines } = order;
        let mut transaction = self.0.begin().await?;
        let id = sqlx::query("INSERT INTO orders (reference, contact_email) VALUES (?, ?)")
            .bind(&reference)
            .bind(contact_email)
            .execute(&mut *transaction)
            .await
            .or_conflict("An order with this reference exists.")?
            .last_insert_rowid();
        for line in &lines {
            let insert = sqlx::query("INSERT INTO lines VALUES (?, ?, ?)");
            insert.bind(id).bind(&line.sku).bind(line.qty).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        Ok(Order { id, reference, is_shipped: false, lines })
    }

    pub(crate) async fn find(&self, id: i64) -> Result<Option<Order>, AppError> {
        let order = sqlx::query_as("SELECT reference, is_shipped FROM orders WHERE id = ?");
        let Some((reference, is_shipped)) = order.bind(id).fetch_optional(&self.0).await? else {
            return Ok(None);
        };
        let lines = sqlx::query_as("SELECT sku, qty FROM lines WHERE order_id = ? ORDER BY rowid");
        let lines = lines.bind(id).fetch_all(&self.0).await?;
        let lines = lines.into_iter().map(|(sku, qty)| Line { sku, qty }).collect();
        Ok(Some(Order { id, reference, is_shipped, lines }))
    }

    pub(crate) async fn delete(&self, id: i64) -> Result<(), AppError> {
        sqlx::query("DELETE FROM orders WHERE id = ?").bind(id).execute(&self.0).await?;
        Ok(())
    }

    pub(crate) async fn begin_report(&self) -> Result<i64, AppError> {
        Ok(sqlx::query("INSERT INTO reports DEFAULT VALUES")
            .execute(&self.0)
            .await?
            .last_insert_rowid())
    }

    pub(crate) async fn end_report(
        &self,
        id: i64,
        outcome: Result<i64, StoredFailure>,
    ) -> Result<(), AppError> {
        let failure = outcome.as_ref().err().map(serde_json::to_string).transpose()?;
        let update = sqlx::query("UPDATE reports SET cents = ?, failure = ? WHERE id = ?");
        update.bind(outcome.ok()).bind(failure).bind(id).execute(&self.0).await?;
        Ok(())
    }

    pub(crate) async fn find_report(&self, id: i64) -> Result<Option<Report>, AppError> {
        let report = sqlx::query_as("SELECT cents, failure FROM reports WHERE id = ?").bind(id);
        let row: Option<(Option<i64>, Option<String>)> = report.fetch_optional(&self.0).await?;
        Ok(match row {
            Some((_, Some(failure))) => Some(Some(Err(serde_json::from_str(&failure)?))),
            row => row.map(|(cents, _)| cents.map(Ok)),
        })
    }

    /// Fails on purpose, to show a 500: nobody made this table.
    pub(crate) async fn sales(&self) -> Result<i64, AppError> {
        Ok(sqlx::query_scalar("SELECT sum(cents) FROM payments").fetch_one(&self.0).await?)
    }
}
